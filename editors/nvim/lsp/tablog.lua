---@type vim.lsp.Config
return {
  cmd = { require('tablog.server').path(), 'lsp' },
  filetypes = { 'tablog' },
  -- Answers should follow the typing, and an edit costs the server little.
  flags = { debounce_text_changes = 30 },
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
}
