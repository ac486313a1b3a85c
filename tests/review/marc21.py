"""Made-up MARC 21 records. A field is its tag followed by its subfields, each a code and a text in one string."""

import csv
import re


def record(status, kind, number, agency, *fields):
    control = f'<controlfield tag="001">{number}</controlfield><controlfield tag="008">{" " * 40}</controlfield>'
    control += f'<controlfield tag="003">{agency}</controlfield>' if agency else ""
    data = "".join(
        f'<datafield tag="{tag}" ind1="1" ind2=" ">'
        + "".join(f'<subfield code="{part[0]}">{part[1:]}</subfield>' for part in parts)
        + "</datafield>"
        for tag, *parts in fields
    )
    return f"<record><leader>00000{status}{kind} a2200000n  4500</leader>{control}{data}</record>"


def authority(number, name, *fields, status="n", agency="DLC"):
    return record(status, "z ", number, agency, *([("100", f"a{name}")] if name else []), *fields)


def gnd(number, name, *fields, status="n"):
    """Its record is numbered `number`, and links know it as `number`-1."""
    own = ("035", f"a(DE-101){number}"), ("035", f"a(DE-588){number}-1")
    return authority(number, name, *own, *fields, status=status, agency="DE-101")


def book(number, name, *subfields):
    return record("n", "am", number, "", ("100", f"a{name}", *subfields), ("245", f"aThe book {number}"))


def night(day, *records):
    """The changes of an update, and the subfields after the name in each record to import."""
    out = day.folder / "out"
    day.catalogue.update(day.file(*records) if records else [], out=out)
    with (out / "changes.csv").open(encoding="utf-8-sig") as file:
        changes = [(row["record"], row["change"], row["authority"], row["cause"]) for row in csv.DictReader(file)]
    text = "".join(path.read_text() for path in out.glob("records.*"))
    fields = re.findall(r'tag="001">(.*?)<.*?tag="100"(.*?)</datafield>', text)
    return changes, {
        number: ["".join(part) for part in re.findall(r'code="(.)">(.*?)<', field)][1:] for number, field in fields
    }
