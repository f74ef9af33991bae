"""Every word that users read: messages, their Russian catalogues (ru/), and display units.

Code carries the English text as a literal inside `msg` or `tr`; a catalogue maps it to Russian.
"""

from .errors import Failure, InputError, needs_extra
from .messages import LANGUAGES, Language, Msg, language, msg, number, speaking, tr, use_language

__all__ = [
    "LANGUAGES",
    "Failure",
    "InputError",
    "Language",
    "Msg",
    "language",
    "msg",
    "needs_extra",
    "number",
    "speaking",
    "tr",
    "use_language",
]
