"""Lets papermill pass parameters to Graticule notebooks."""

import json
import re

from papermill.engines import NBClientEngine
from papermill.models import Parameter
from papermill.translators import Translator, papermill_translators

__all__ = ["NBClientEngine", "TypeScriptTranslator"]

DECLARATION = re.compile(
    r"^(?:const|let|var)\s+([\w$]+)\s*(?::\s*([^=\n]+?))?\s*=\s*(.*?);?(?:\s+//\s*(.*))?$",
    re.MULTILINE,
)


class TypeScriptTranslator(Translator):
    @classmethod
    def translate(cls, val):
        # Python's JSON spells NaN and Infinity as JavaScript does. YAML dates become text.
        return json.dumps(val, default=str)

    @classmethod
    def comment(cls, cmt_str):
        return f"// {cmt_str}".strip()

    @classmethod
    def assign(cls, name, str_val):
        # The default's type is not known here, and later cells were written for it.
        return f"let {name}: any = {str_val};"

    @classmethod
    def inspect(cls, parameters_cell):
        return [
            Parameter(name, type_name or "None", default, comment)
            for name, type_name, default, comment in DECLARATION.findall(parameters_cell["source"])
        ]


papermill_translators.register("graticule", TypeScriptTranslator)
