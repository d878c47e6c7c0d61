FROM python:3.11-slim

COPY requirements.txt /source/
RUN pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
# The base image ships without bytecode, and the app's user cannot write any; with it, imports are much faster.
RUN pip install --no-cache-dir --no-deps /source \
    && python -m compileall -q "$(python -c 'import os; print(os.path.dirname(os.__file__))')" -x site-packages \
    && rm -r /source \
    && useradd --create-home --uid 10001 lorenz

USER 10001
WORKDIR /home/lorenz
ENV STREAMLIT_SERVER_ADDRESS=0.0.0.0 \
    STREAMLIT_SERVER_HEADLESS=true \
    STREAMLIT_SERVER_PORT=8501
EXPOSE 8501
# The server answers at this path whatever its base path. Unlike urllib, http.client never goes through a proxy.
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD python -c "import http.client, os, sys; web = http.client.HTTPConnection('127.0.0.1', int(os.environ['STREAMLIT_SERVER_PORT']), timeout=4); web.request('GET', '/_stcore/health'); sys.exit(web.getresponse().status != 200)"
ENTRYPOINT ["lorenz-lab"]
