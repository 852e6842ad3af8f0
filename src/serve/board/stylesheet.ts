export const STYLESHEET = `
:root { color-scheme: dark; --muted: #9db0c7; --rule: #22344b; --low: #5fd0a5; --raised: #f5b840; --high: #ff7d66; }
* { box-sizing: border-box; }
body { max-width: 1160px; margin: 0 auto; padding: 20px 16px; background: #0c1829; color: #eef3f9; }
body, select, button { font: 15px/1.4 system-ui, Arimo, Arial, sans-serif; }
header { display: flex; flex-wrap: wrap; align-items: end; gap: 12px 28px; margin-bottom: 18px; }
header p, h1, ul { margin: 0; padding: 0; }
h1 { font-size: 30px; line-height: 1.15; }
.brand { color: var(--raised); font-weight: 700; letter-spacing: .04em; }
form { display: flex; flex: 1 1 300px; align-items: center; gap: 10px; min-width: 0; }
select { width: 100%; max-width: 440px; min-width: 0; padding: 8px; border: 1px solid #3b516d; border-radius: 6px; background: #15263c; }
#status { padding-bottom: 8px; }
#status::before { content: '● '; }
.live, .low, .lowers i { color: var(--low); }
.raised { color: var(--raised); }
.down, .high, .raises i { color: var(--high); }
label, small, thead, footer, a, .hint, .empty, .reasons { color: var(--muted); }
.empty { padding: 60px 0; text-align: center; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; font-variant-numeric: tabular-nums; }
th, td { padding: 7px 10px; font-weight: 400; text-align: left; overflow-wrap: anywhere; }
th:nth-child(1) { width: 84px; }
th:nth-child(2) { width: 112px; }
th:nth-child(3) { width: 24%; }
th:nth-child(4) { width: 170px; }
tbody tr { border-top: 1px solid var(--rule); }
.day th { background: #15263c; font-weight: 700; }
.time, .flight, .dest, .risk { font-size: 17px; white-space: nowrap; }
.time { font-weight: 700; }
.flight, .dest { overflow: hidden; text-overflow: ellipsis; }
small { font-size: 13px; }
.risk b { display: inline-block; width: 54px; padding-right: 8px; text-align: right; }
progress { width: 90px; height: 8px; appearance: none; border: 0; background: var(--rule); color: inherit; vertical-align: middle; }
progress::-webkit-progress-bar { background: var(--rule); }
progress::-webkit-progress-value { background: currentColor; }
progress::-moz-progress-bar { background: currentColor; }
.reasons ul { display: flex; flex-wrap: wrap; gap: 0 16px; font-size: 13px; list-style: none; }
.reasons i { font-style: normal; }
.reasons b { color: #eef3f9; font-weight: 400; }
footer { margin-top: 18px; font-size: 13px; }
@media (max-width: 760px) {
  header div { flex: 1; }
  form { order: 1; flex-basis: 100%; }
  thead, small { display: none; }
  table, tbody, .day, .day th { display: block; width: 100% !important; }
  tr[data-flight] { display: grid; grid-template-columns: 64px 1fr 52px auto; padding: 6px 0; }
  td { padding: 1px 4px; }
  progress { width: 48px; }
  .reasons { grid-column: 1 / -1; }
}
`;
