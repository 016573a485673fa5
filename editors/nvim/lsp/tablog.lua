---@type vim.lsp.Config
return {
  cmd = { require('tablog.server').path(), 'lsp' },
  filetypes = { 'tablog' },
  -- Answers should follow the typing, and an edit costs the server little.
  flags = { debounce_text_changes = 30 },
  handlers = { ['textDocument/inlayHint'] = require('tablog.hints').handle },
  commands = {
    ['tablog.openDerivation'] = function(command, context)
      require('tablog.derivation').open(context.bufnr, command.arguments[3])
    end,
  },
  on_attach = function(client, buffer)
    require('tablog.hints').forget(buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    require('tablog.lenses').attach(client, buffer)
  end,
}
