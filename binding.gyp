{
  "targets": [
    {
      "target_name": "graticule",
      "sources": ["<!@(node native/inputs.mjs sources)"],
      "include_dirs": ["native", "<!@(node native/inputs.mjs includes)"],
      "defines": ["<!@(node native/inputs.mjs defines)"],
      "cflags!": ["-fno-omit-frame-pointer"],
      "cflags_cc!": ["-fno-exceptions", "-std=gnu++17", "-std=gnu++20"],
      "cflags_cc": ["<!@(node native/inputs.mjs flags)"],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "CLANG_CXX_LANGUAGE_STANDARD": "c++17",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
        "OTHER_CPLUSPLUSFLAGS": ["<!@(node native/inputs.mjs flags)"]
      },
      "msvs_settings": {
        "VCCLCompilerTool": { "ExceptionHandling": 1, "AdditionalOptions": ["/std:c++17", "/bigobj"] }
      }
    }
  ]
}
