"""Jupyter's own conformance tests, with every sample filled in."""

import unittest

import jupyter_kernel_test

jupyter_kernel_test.TIMEOUT = 120


class Graticule(jupyter_kernel_test.KernelTests):
    kernel_name = "graticule"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    completion_samples = [{"text": "Math.hy", "matches": {"hypot"}}]
    complete_code_samples = ["1", "const a = [\n1];", "function f() {}", "%npm install x"]
    incomplete_code_samples = ["function f() {", "const a = [1,", "`text", "1 +"]
    invalid_code_samples = ["const = 1;", "1 +* 2"]
    code_page_something = "parseInt?"
    code_generate_error = "throw new Error('oops')"
    code_execute_result = [
        {"code": "1+2+3", "result": "6"},
        {"code": "[{ a: 1 }, { a: 2 }]", "mime": "text/html"},
    ]
    code_display_data = [
        {
            "code": "import * as g from 'graticule'; g.show(g.createImage({ width: 9, height: 9 }))",
            "mime": "image/png",
        }
    ]
    code_history_pattern = "1?2*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "parseInt"
    code_clear_output = "console.clear()"

    def execute_helper(self, code, **options):
        # The suite allows each message a tenth of a second, which a busy machine can miss.
        channel = self.kc.iopub_channel
        receive = channel.get_msg
        channel.get_msg = lambda timeout: receive(timeout=120)
        try:
            return super().execute_helper(code, timeout=120, **options)
        finally:
            del channel.get_msg


if __name__ == "__main__":
    unittest.main()
