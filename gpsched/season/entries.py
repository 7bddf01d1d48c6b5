"""What the farm book takes as a farmer's name and phone."""

import re
import unicodedata

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model.book import BookFarm, name_key, phone_keys

_FEWEST_DIGITS = 7
_MOBILE_DIGITS = 11


def is_phone(text: str) -> bool:
    """It has digits enough to be rung, in any country's way of writing them."""
    return len(re.findall(r"\d", unicodedata.normalize("NFKC", text))) >= _FEWEST_DIGITS


def check_entry(farm: BookFarm, before: BookFarm | None = None) -> None:
    """Only what differs from `before` is checked, since a table may have entered a farm with no name."""
    faults = []
    if (before is None or farm.name != before.name) and not name_key(farm.name):
        faults.append(Fault(_("Give the farmer's name.")))
    if (before is None or farm.phone != before.phone) and farm.phone:
        faults += _phone_faults(farm.phone)
    if faults:
        raise InputError(*faults)


def _phone_faults(phone: str) -> list[Fault]:
    if not is_phone(phone):
        message = _("“{phone}” is not a phone number.").format(phone=phone)
        return [Fault(message, _("Give all its digits, or leave it empty."))]
    message = _("The phone {phone} has {count} digits, but a mobile number has 11.")
    return [
        Fault(message.format(phone=digits, count=len(digits)))
        for digits in phone_keys(phone)
        if re.fullmatch(r"1[3-9]\d{7,}", digits) and len(digits) != _MOBILE_DIGITS
    ]
