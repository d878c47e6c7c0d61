"""Short texts in legacy code pages are read properly, or else a question is put."""

import numpy as np
import pytest

from lorenz_core.tables import FORMAT_1_CHOICES
from lorenz_core.tables.encodings import ENCODINGS
from lorenz_core.tables.read import read_table

WORDS = {
    "cp1254": "İstanbul İzmir Şanlıurfa Muğla Ağrı Eskişehir Çankırı Kadın Aydın Diyarbakır Gümüşhane Iğdır",
    "gbk": "北京 上海 广东 河北 男 女 病例 年龄 地区 四川 浙江 重庆 发病数 黑龙江 死亡 湖南 甘肃 安徽",
    "big5": "臺北市 高雄市 男 女 病例 年齡 縣市 新竹 桃園 死亡 花蓮 嘉義",
    "cp949": "서울 부산 대구 인천 광주 남자 여자 연령 환자수 경기도 제주 사망",
    "cp1252": "Zürich Genève São_Paulo Córdoba Århus Besançon Logroño Göteborg Île Ísafjörður",
    "cp1251": "Москва Казань Регион Самара мужчины женщины Новосибирск возраст",
}


def encoded(words, codec):
    return ("name,n\n" + "".join(f"{word},{at}\n" for at, word in enumerate(words))).encode(codec)


def question(table):
    return next((decision for decision in table.decisions if decision.question), None)


@pytest.mark.parametrize("codec", WORDS)
def test_a_few_words_are_right_or_asked_about(codec):
    rng = np.random.default_rng(0)
    for _ in range(25):
        words = list(rng.choice(WORDS[codec].split(), rng.integers(3, 7), replace=False))
        data = encoded(words, codec)
        table = read_table(data)
        if asked := question(table):
            offered = [data.decode(ENCODINGS[name], "replace") for name in asked.options[:3]]
            assert data.decode(codec) in offered, words
        else:
            assert table.frame["name"].tolist() == words


@pytest.mark.parametrize(
    ("codec", "words"),
    [("cp1254", "İzmir Muğla Şanlıurfa"), ("gbk", "北京 广东 河北 上海 四川"),
     ("gbk", "深圳 东莞 广州 珠海 中山"),
     ("cp1252", "Reykjavík Suðurnes Þingeyri"), ("cp1252", "°C µg/m³ Côte")],
)  # fmt: skip
def test_enough_text_needs_no_question(codec, words):
    table = read_table(encoded(words.split(), codec))
    assert (table.frame["name"].tolist(), question(table)) == (words.split(), None)


def test_the_question_shows_each_reading_and_takes_an_answer():
    data = encoded(["男", "女"], "gbk")
    asked = question(read_table(data))
    assert '"男"' in asked.question
    table = read_table(data, choices={asked.key: "GB18030 (Simplified Chinese)"})
    assert (table.frame["name"].tolist(), table.notes) == (["男", "女"], ())


def test_a_damaged_apostrophe_does_not_make_a_file_korean():
    table = read_table(b'name,n\n"Korea, Dem. People\x89\xdb\xaas Rep.",1\nKuwait,2\n')
    assert (table.decisions[0].value, question(table)) == ("Windows-1252 (Western)", None)


def test_format_1_keeps_the_labels_that_it_saved():
    table = read_table(encoded(["Aydın", "Muğla"], "cp1254"), choices=FORMAT_1_CHOICES)
    assert (table.frame["name"].tolist(), question(table)) == (["Aydýn", "Muðla"], None)


@pytest.mark.parametrize(
    ("codec", "words"),
    [("cp1250", "Győr Pécs"), ("cp1250", "Iaşi Braşov"), ("iso8859_2", "Łódź Śląskie"),
     ("cp1257", "Rīga Cēsis"), ("cp1253", "Άνδρες"), ("cp1255", "חיפה"), ("koi8_r", "Москва"),
     ("mac_roman", "Genève"), ("cp850", "Göteborg")],
)  # fmt: skip
def test_a_short_text_is_never_misread_without_a_warning(codec, words):
    table = read_table(encoded(words.split(), codec))
    assert table.frame["name"].tolist() == words.split() or any(n.severity == "warning" for n in table.notes)


def test_text_that_reads_only_one_way_gets_no_warning():
    assert [note.severity for note in read_table(encoded(["München", "Köln"], "cp1252")).notes] == ["info"]
