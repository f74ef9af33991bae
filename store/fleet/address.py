"""A server's URL, with its password taken out at once so that nothing can repeat it."""

import re
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import unquote

from ...i18n import InputError, msg

# Stricter than libpq, which would take the rest of a password with @ or / for a host or a database.
_HOST = r"(?:\[[0-9A-Fa-f:.]+\]|[\w.%-]*)(?::\d{1,5})?"
URL = re.compile(
    r"(?P<scheme>postgres(?:ql)?://)(?:(?P<user>[^:@/?]*)(?::(?P<password>[^@/?]*))?@)?"
    rf"(?P<place>{_HOST}(?:,{_HOST})*(?:/[^@?\s]*)?)"
    r"(?:\?(?P<options>\w+=[^@&=\s]*(?:&\w+=[^@&=\s]*)*))?"
)
SECRET = re.compile("password|secret|scram", re.IGNORECASE)
MOST_CHARACTERS = 2000


@dataclass(frozen=True)
class Address:
    url: str  # fit to be shown and kept
    secrets: dict[str, str] = field(repr=False)  # by libpq's keywords

    @classmethod
    def of(cls, text: str) -> Self:
        found = len(text) <= MOST_CHARACTERS and text.isprintable() and URL.fullmatch(text.strip())
        if not found:
            raise malformed()
        secrets = {"password": unquote(found["password"])} if found["password"] else {}
        options = []
        for option in found["options"].split("&") if found["options"] else ():
            key, _, value = option.partition("=")
            if SECRET.search(key):
                secrets[key] = unquote(value)
            else:
                options.append(option)
        user = f"{found['user']}@" if found["user"] else ""
        query = "?" + "&".join(options) if options else ""
        return cls(f"{found['scheme']}{user}{found['place']}{query}", secrets)


def malformed() -> InputError:
    return InputError(
        msg(
            "The server's address must look like postgresql://user@host:5432/database. In a name"
            " or a password write @ as %40, / as %2F, ? as %3F and & as %26."
        )
    )
