import { INK, MUTED, RULE } from '../charts/style.js';

export const STYLESHEET = `
* { box-sizing: border-box; }
body { margin: 0; background: #f3f5f8; color: ${INK}; font: 15px/1.45 system-ui, Arimo, Arial, sans-serif; }
header { background: #12263f; color: #c9d6e6; padding: 26px 0 62px; }
header div, main { max-width: 1080px; margin: 0 auto; padding: 0 16px; }
main { padding-bottom: 48px; }
header p { margin: 0; }
.brand { color: #f5b840; font-weight: 700; letter-spacing: .04em; }
h1 { margin: 0 0 2px; color: #fff; font-size: 30px; line-height: 1.2; }
h2 { margin: 30px 0 10px; font-size: 20px; }
h3 { margin: 0; font-size: 16px; }
.figures { display: flex; flex-wrap: wrap; gap: 12px; margin: -40px 0 0; padding: 0; list-style: none; }
.figures li, article { background: #fff; border: 1px solid ${RULE}; border-radius: 10px; padding: 14px 18px; }
.figures li { flex: 1 1 150px; }
.figures b { display: block; font-size: 28px; line-height: 1.25; }
small, .note, dt, thead { color: ${MUTED}; }
.note { margin: 2px 0 10px; font-size: 14px; }
aside { margin-top: 16px; padding: 12px 18px; background: #fff7e3; border: 1px solid #f0d28a; border-radius: 10px; }
aside h2 { margin: 0; font-size: 16px; }
.texts { font-size: 14px; margin: 4px 0 0; padding-left: 18px; white-space: pre-line; }
.texts, dd, details, tbody th { overflow-wrap: anywhere; }
.cards { display: flex; flex-wrap: wrap; gap: 12px; }
article { flex: 1 1 340px; min-width: 0; break-inside: avoid; }
article.full { flex-basis: 100%; }
.chart svg { display: block; width: 100%; max-width: 560px; height: auto; margin: 0 auto; }
.chart.wide svg { max-width: none; }
.narrow { display: none; }
.scroll { max-height: 450px; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 0 4px 10px; border-top: 1px solid ${RULE}; font-weight: 400; text-align: right; }
th:first-child { padding-left: 0; text-align: left; }
thead th { position: sticky; top: 0; background: #fff; border: 0; font-size: 13px; vertical-align: bottom; }
.key { display: inline-block; width: 10px; height: 10px; margin-right: 7px; border-radius: 50%; }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: 5px 18px; margin: 8px 0 0; font-size: 14px; }
dd { margin: 0; }
details { margin-top: 10px; font-size: 14px; }
summary { cursor: pointer; }
details ul { margin: 4px 0 0; padding-left: 18px; color: ${MUTED}; list-style: none; }
code { display: block; margin: 2px 0 6px; padding: 3px 8px; background: #f3f5f8; border-radius: 4px; font-size: 12px; }
@media (max-width: 720px) {
  .wide { display: none; }
  .narrow { display: block; }
  .figures li, article { padding: 12px; }
  h1, .figures b { font-size: 24px; }
}
@media print {
  header { print-color-adjust: exact; }
  .scroll { max-height: none; }
}
`;
