"""What every request must pass before it is read, and the headers that every answer bears."""

from contextlib import suppress
from hmac import compare_digest
from ipaddress import ip_address

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..i18n import LANGUAGES, Msg, msg, speaking
from .address import TOKEN_KEY, Address, authority

MOST_HEAD_BYTES = 16_384
HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}
COOKIE_S = 30 * 24 * 3600  # outlasts a closed browser; the token itself ends with the server
NO_TOKEN = msg("This page needs its token. Scan the QR code again.")


class Gate:
    """The token comes once in the address, and from then on in a cookie that no script can read."""

    def __init__(self, app: ASGIApp, address: Address) -> None:
        self._app, self._address = app, address
        self._cookie = f"pilelog-{address.port}"  # a host's ports share their cookies

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        added, refusal = dict(HEADERS), self._refusal(request)
        if refusal:
            added["connection"] = "close"  # what else it sends is never read
        elif self._is_token(request.query_params.get(TOKEN_KEY)):
            kept = f"{self._cookie}={self._address.token}; Max-Age={COOKIE_S}"
            added["set-cookie"] = f"{kept}; Path=/; HttpOnly; SameSite=Lax"

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(added)
            await send(message)

        app = PlainTextResponse(_in_every_language(refusal[1]), refusal[0]) if refusal else None
        await (app or self._app)(scope, receive, with_headers)

    def _refusal(self, request: Request) -> tuple[int, Msg] | None:
        headers, scope = request.headers, request.scope
        head = (scope["raw_path"], scope["query_string"], *(k + v for k, v in headers.raw))
        too_large = msg("The request is too large.")
        if sum(map(len, head)) > MOST_HEAD_BYTES:
            return 431, too_large
        if headers.get("content-length", "0") != "0" or "transfer-encoding" in headers:
            return 413, too_large  # no request of the page's has a body
        host = headers.get("host", "").lower()
        if host not in self._own_names(scope["server"][0]):
            return 403, msg("Open the page by the address that pilelog gave.")
        # Another site may link to the page, but may ask nothing of it.
        asked_by_another = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        foreign = any(origin != f"http://{host}" for origin in headers.getlist("origin"))
        if foreign or (asked_by_another and scope["path"] != "/"):
            return 403, msg("Requests from other sites are refused.")
        given = (request.query_params.get(TOKEN_KEY), request.cookies.get(self._cookie))
        if self._address.token and not any(map(self._is_token, given)):
            return 401, NO_TOKEN
        return None

    def _own_names(self, reached: str) -> set[str]:
        """No other name is taken, since a stranger's DNS can point any at this computer."""
        names = {self._address.name, reached}
        with suppress(ValueError):
            names |= {"localhost"} if ip_address(reached).is_loopback else set()
        return {authority(name, self._address.port) for name in names}

    def _is_token(self, given: str | None) -> bool:
        token = self._address.token
        return bool(token and given and compare_digest(given.encode(), token.encode()))


def _in_every_language(text: Msg) -> str:
    lines = []
    for lang in LANGUAGES:
        with speaking(lang):
            lines.append(f"{text}\n")
    return "".join(lines)
