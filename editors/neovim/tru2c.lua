-- For Neovim 0.11 or later. Copy this to ~/.config/nvim/plugin/.
local languages = { "tru", "truasm", "trng", "truth", "turi" }
for _, language in ipairs(languages) do
  vim.filetype.add({ extension = { [language] = language } })
end
vim.lsp.config("tru2c", {
  cmd = { "tru2c", "--lsp" },
  filetypes = languages,
  ---@param buffer integer
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
})
vim.lsp.enable("tru2c")
