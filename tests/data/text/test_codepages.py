import pytest

from tests.data.helpers import message

WESTERN = ["Müller", "Zoé", "Muñoz", "Conceição", "Tromsø", "Forlì", "Þór", "°C", "£5", "d’Évry"]
OTHERS = {
    "Polish": ("cp1250", "Łódź Kraków Gdańsk Wrocław Poznań Białystok Śląsk Elbląg"),
    "Czech": ("cp1250", "Plzeň Dvořák Třebíč Děčín Přerov Růžička Jiří"),
    "Greek": ("cp1253", "Αθήνα Πάτρα Λάρισα Βόλος Ηράκλειο Ιωάννινα Χανιά"),
    "Ukrainian": ("cp1251", "Київ Львів Одеса Харків Дніпро Вінниця"),
    "Arabic": ("cp1256", "القاهرة الرياض بغداد دمشق عمان بيروت"),
    "Korean": ("cp949", "서울 부산 인천 대구 대전 광주"),
}


def names_read(read, names, encoding):
    text = "name,x,y\n" + "".join(f"{name},{at}.5,2.{at}\n" for at, name in enumerate(names))
    data = read(text.encode(encoding))
    assert "set encoding" in message(data, "encoding-guessed")
    return list(data.table.column("name"))


@pytest.mark.parametrize("names", [*(["Anna", name, "Tom"] for name in WESTERN), WESTERN])
def test_a_few_accents_mean_windows_1252(read, names):
    assert names_read(read, names, "cp1252") == names


@pytest.mark.parametrize("language", OTHERS)
def test_other_code_pages(read, language):
    encoding, names = OTHERS[language]
    assert names_read(read, names.split(), encoding) == names.split()
