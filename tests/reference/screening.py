"""Reference values for the screening tests, from dcurves and scikit-learn.

Run from the project's root, in an environment of its own, since dcurves needs an older pandas.
"""

import json
from pathlib import Path

import pandas as pd
from dcurves import dca
from sklearn.metrics import confusion_matrix

table = pd.read_csv("data/diabetes_screening.csv")
outcome, thresholds = "undiagnosed_diabetes", [0.01, 0.02, 0.05, 0.1, 0.2]
values = {"thresholds": thresholds}
for name, prevalence in (("own", None), ("at_10_percent", 0.1)):
    curves = dca(table, outcome, ["predicted_risk"], thresholds=thresholds, prevalence=prevalence)
    values[name] = {model: rows["net_benefit"].tolist() for model, rows in curves.groupby("model")}
for name, weights in (("counts", None), ("counts_weighted_by_bmi", table["bmi"])):
    matrices = [
        confusion_matrix(table[outcome], table["predicted_risk"] >= t, sample_weight=weights)
        for t in thresholds
    ]
    values[name] = [matrix.ravel().tolist() for matrix in matrices]
Path("tests/reference/screening.json").write_text(json.dumps(values, indent=1) + "\n")
