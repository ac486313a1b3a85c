"""How unlike catalogue text a reading is. The same bytes give "Gérard" in Latin-1 and "Gřard" in MARC-8."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

# Each character adds a cost to a reading. The rarer it is in western catalogues, the higher the cost.
_COSTS = (
    dict.fromkeys("éèàçüöäáíóñÉ’«»°\xa0\x98\x9c", 1)
    | dict.fromkeys("êâîôûëïùúãõåøæœßìòšžčćłÈÀÇÖÜÄÁÅØŒŠŽČŁÂÊÎÔÍÓÚÑÆ“”‘„–—…©€£§ºª", 2)
    | dict.fromkeys("řěńśżźąęőűğşţășțıýðþđūāīēōŚŻŘİÞĐ¡¿·ʹʻʼ®", 3)
    | dict.fromkeys("ĭŭėįųůṇṃṛṣṭḍḥḷṅḳẓĀĪŪŌḤṢṬẒ\u0332\u0361", 3)  # mostly in transliterations
)
_RARE, _MISPLACED, _IMPOSSIBLE = 5, 4, 12
_VOWELS = "aeiouyáéíóú"
# These Latin-1 letters have the byte of a MARC-8 accent. Before one of the letters listed, the accent is likelier.
_MARC8_ACCENTS = {"á": "ae", "â": "aeiou", "ã": "aiun", "å": "aiou", "æ": "ai", "è": "aeiou", "ð": "cnst"}
_SAMPLE = 400  # characters; enough to decide, and it bounds the time
NOT_ASCII = re.compile("[^\x00-\x7f]")


def implausibility(text: str) -> int:
    return sum(_costs(text))


def looks_misread(text: str) -> bool:
    """Whether any character is rare, or stands where no language puts it."""
    return any(cost >= _RARE for cost in _costs(text))


def _costs(text: str) -> Iterator[int]:
    text = f" {unicodedata.normalize('NFC', text)} "
    for match in islice(NOT_ASCII.finditer(text), _SAMPLE):
        at = match.start()
        before = " " if text[at - 2 : at - 1] == "\x1f" else text[at - 1]  # a subfield code is not part of the word
        character, after = text[at], text[at + 1]
        if character == "\u0332" and text[at - 2] not in _VOWELS:  # the line under a letter takes the place of ö
            before = " "
        if character not in _COSTS and (character <= "\x9f" or character == "\ufffd"):
            yield _IMPOSSIBLE
        elif "\u0400" <= character <= "\u04ff":
            is_mixed = any(letter.isascii() and letter.isalpha() for letter in (before, after))
            yield _IMPOSSIBLE if is_mixed or not (before.isalpha() or after.isalpha()) else 1
        else:
            yield _COSTS.get(character, _RARE) + _MISPLACED * _is_misplaced(before, character, after)


def _is_misplaced(before: str, character: str, after: str) -> bool:
    category = unicodedata.category(character)
    follows_consonant = before.isalpha() and before.lower() not in _VOWELS
    if character in "ʻʼ":  # ° and ± in Latin-1
        return before.isdigit() or (before in "nN" and (after in " s" or after.isdigit()))
    if category == "Mn":
        return not before.isalpha()
    if category == "Lu":
        if character in "ØŁ" and not before.isalpha():  # é and è in Latin-1
            return after not in ("ysrvkeij" if character == "Ø" else _VOWELS + "ąęAEOUY")
        return before.islower() or (before.isupper() and after.islower())
    if category != "Ll":
        is_in_word = before.isalpha() and (after.isalpha() or character in "§©£")
        return is_in_word and character not in "’ʹʻʼ·°\xa0\x9c–—"
    if after.isupper():
        return True
    if character in _MARC8_ACCENTS:
        return after in _MARC8_ACCENTS[character]
    if character == "ě":  # "ée" in Latin-1
        return after in "sn" or not after.isalpha()
    if character == "þ":
        return before.isalpha()
    if character in "řšžčďťňľ":
        return follows_consonant and before.lower() + character not in ("př", "tř", "kř", "vš", "šč", "šť")
    if character == "ù":
        return after.isalpha()
    if character == "ł":
        return follows_consonant and after.isalpha() and after not in _VOWELS + "ąę"
    if character == "ñ":
        return not after.isalpha() or after not in _VOWELS
    return character == "ß" and follows_consonant
