-- Edits files in a real Neovim that has only tru2c.lua. `editors/check` runs this in an empty folder.

--- Waits until `observe` gives `expected`. The limit only turns a hang into a failure.
---@param what string
---@param expected any
---@param observe fun(): any
local function expect(what, expected, observe)
  local is_met = vim.wait(60000, function()
    return vim.deep_equal(observe(), expected)
  end, 10)
  assert(is_met, ("%s: expected %s, found %s"):format(what, vim.inspect(expected), vim.inspect(observe())))
  io.write("ok: ", what, "\n")
end

---@param name string
---@param text string
local function open(name, text)
  local file = assert(io.open(name, "wb"))
  file:write(text)
  file:close()
  vim.cmd.edit(name)
  expect(name .. " has the server", 1, function()
    return #vim.lsp.get_clients({ bufnr = 0 })
  end)
end

---@return string
local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

--- What each diagnostic underlines.
---@return string[]
local function marked()
  return vim.tbl_map(function(found)
    return vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})[1]
  end, vim.diagnostic.get(0))
end

---@return string[]
local function hints()
  return vim.tbl_map(function(hint)
    return hint.inlay_hint.label
  end, vim.lsp.inlay_hint.get({ bufnr = 0 }))
end

---@param pattern string
local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
end

---@param kind string
local function act(kind)
  vim.lsp.buf.code_action({ apply = true, context = { only = { kind }, diagnostics = {} } })
end

for name, case in pairs({
  ["a.trng"] = { "set 😀 inc 300\r\nwrtt\r\n", { "300", "wrtt" } },
  ["a.truth"] = { "0: 0011 77\r\n", { "77" } },
  ["a.turi"] = { "[😀] turi op\r\n", { "op" } },
}) do
  open(name, case[1])
  expect("errors in " .. name, case[2], marked)
end

open("a.truasm", '# Squares.\r\n: square ( n -- n ) dup mul ;\r\n   "😀" 3 sqare\r\n"é" oops\r\n')
expect("two errors", { "sqare", "oops" }, marked)
go_to("sqare")
act("quickfix")
expect("a quick fix", { "oops" }, marked)
vim.lsp.buf.format({ timeout_ms = 60000 })
go_to("3 \\zssquare")
vim.lsp.buf.rename("sq")
expect("formatting and a rename", '# Squares.\n: sq ( n -- n ) dup mul ;\n"😀" 3 sq\n"é" oops', text)
go_to("oops")
vim.cmd("normal! cwmove")
expect("typing mends the error", {}, marked)
expect("both depths", { "depths *1 0", "depths *0 1" }, hints)

go_to("3 \\zssq")
vim.lsp.buf.hover()
expect("hover", true, function()
  local window = vim.b.lsp_floating_preview
  return window and vim.list_contains(vim.api.nvim_buf_get_lines(vim.fn.winbufnr(window), 0, -1, true), "Squares.")
end)
vim.lsp.buf.definition()
expect("definition", { 2, 2 }, function()
  return vim.api.nvim_win_get_cursor(0)
end)
expect("colours", "function", function()
  return vim.tbl_get(vim.lsp.semantic_tokens.get_at_pos(0, 1, 2) or {}, 1, "type")
end)

open("b.tru", "(40)(2)<<<>><<\n")
expect("the names of codes", { "add", "dup", "depths *2 0" }, hints)
act("source")
expect("conversion", { "b.truasm", "40 2 add dup  # depths *2 0" }, function()
  return { vim.fn.expand("%:t"), text() }
end)
