"""The wrong links to expect, in words."""

from sudocad_rdf.matching.budget import Outlook
from sudocad_rdf.wording import Words


def outlook_text(outlook: Outlook, words: Words) -> str:
    def wrong(number: float) -> str:
        return words("outlook.about", count=round(number)) if number >= 1 else words("outlook.under_one")

    if outlook.is_fitted:
        sentences = [words("outlook.expected", wrong=wrong(outlook.wrong))]
    else:
        sentences = [words("outlook.unknown")]
    if outlook.more_links and not outlook.is_fitted:
        sentences.append(words("outlook.more", count=outlook.more_links, policy=outlook.bolder))
    elif outlook.more_links:
        more = {"policy": outlook.bolder, "wrong": wrong(outlook.more_wrong)}
        sentences.append(words("outlook.bolder", count=outlook.more_links, **more))
    elif outlook.bolder:
        sentences.append(words("outlook.no_more", policy=outlook.bolder))
    return " ".join(sentences)
