if vim.g.loaded_tablog then
  return
end
vim.g.loaded_tablog = true

vim.filetype.add({
  extension = { tablog = 'tablog', TABLOG = 'tablog' },
  -- Template languages use `.tpl` too. If this finds no TABLOG, Neovim's own rule applies.
  pattern = {
    ['.*%.[tT][pP][lL]'] = function(_, buffer)
      return require('tablog.filetype').detect(buffer)
    end,
  },
})

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('The TABLOG language server needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end
vim.lsp.enable('tablog')

---@param name string
---@param description string
---@param module string
---@param action string
local function command(name, description, module, action)
  vim.api.nvim_create_user_command(name, function()
    require('tablog.' .. module)[action]()
  end, { desc = description })
end

command('TablogDerivation', 'Show the derivation of the goal under the cursor', 'derivation', 'open')
command('TablogRestart', 'Restart the TABLOG server', 'server', 'restart')
command('TablogBuild', 'Build the TABLOG server', 'server', 'build')
