/** The style sheet of an exported page, for light and dark screens and for paper. */
export const PAGE_STYLE = `
:root { color-scheme: light dark; --text: #1c2128; --page: #fff; --panel: #f5f6f8; --rule: #d9dde3;
  --quiet: #636c76; --link: #2563c9; --keyword: #b3215f; --string: #12703a; --number: #1d5bbf;
  --name: #7040b8; --alarm: #fdeeee; }
@media screen and (prefers-color-scheme: dark) {
  :root { --text: #dfe3e8; --page: #14171b; --panel: #1e232a; --rule: #353c46; --quiet: #949da8;
    --link: #79aaff; --keyword: #ff8cb3; --string: #8bd6a4; --number: #8fb8ff; --name: #cfb0ff;
    --alarm: #3a1f22; }
}
body { margin: 0; background: var(--page); color: var(--text); font: 16px/1.55 system-ui, sans-serif; }
main { max-width: 1080px; margin: 0 auto; padding: 24px 20px 80px; }
h1, h2, h3 { line-height: 1.25; margin: 1.5em 0 0.5em; }
a { color: var(--link); }
img { max-width: 100%; }
pre, code { font-family: ui-monospace, Menlo, Consolas, monospace; font-size: 13.5px; }
pre { margin: 10px 0; overflow-x: auto; line-height: 1.45; }
:not(pre) > code { background: var(--panel); padding: 1px 4px; border-radius: 4px; }
.source, .prose pre { background: var(--panel); border: 1px solid var(--rule); border-radius: 6px;
  padding: 10px 14px; }
.prose p, .prose li { max-width: 52em; }
.output { margin: 10px 0 16px; break-inside: avoid; overflow-x: auto; }
.output pre { margin: 0; padding: 2px 14px; white-space: pre-wrap; overflow-wrap: anywhere; }
.output pre.alarm { background: var(--alarm); border-radius: 6px; padding: 10px 14px; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: 4px 10px; border-bottom: 1px solid var(--rule); }
.prose th:not([align]) { text-align: left; }
blockquote { margin-left: 0; padding-left: 14px; border-left: 3px solid var(--rule); }
.hljs-comment { color: var(--quiet); }
.hljs-keyword { color: var(--keyword); }
.hljs-string, .hljs-regexp { color: var(--string); }
.hljs-number, .hljs-literal, .hljs-built_in { color: var(--number); }
.hljs-title { color: var(--name); }
.hljs-subst { color: var(--text); }
`;
