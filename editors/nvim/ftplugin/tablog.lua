-- With a single `;`, a goal would pass for a comment and lose it.
vim.bo.commentstring = ';; %s'
vim.bo.comments = ':;?,:;=,:;;,:;'
vim.bo.expandtab = true
vim.bo.shiftwidth = 4
vim.opt_local.iskeyword:append("'")
vim.b.undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< iskeyword<'

if vim.fn.has('nvim-0.11') == 0 then
  return
end

---@param modes string
---@param keys string
---@param action function
---@param options vim.keymap.set.Opts
local function map(modes, keys, action, options)
  for mode in modes:gmatch('.') do
    vim.keymap.set(mode, keys, action, vim.tbl_extend('error', options, { buffer = true }))
    vim.b.undo_ftplugin = ('%s | execute "silent! %sunmap <buffer> %s"'):format(vim.b.undo_ftplugin, mode, keys)
  end
end

if not (vim.g.no_plugin_maps or vim.g.no_tablog_maps) then
  for keys, capture in pairs({ af = 'function.outer', ['if'] = 'function.inner', ia = 'parameter.inner' }) do
    map('xo', keys, function()
      return require('tablog.textobjects').keys(capture)
    end, { expr = true, desc = 'TABLOG: select ' .. capture })
  end
end

local buffer = vim.api.nvim_get_current_buf()
require('tablog.symbols').attach(buffer)
require('tablog.treesitter').attach(buffer)
require('tablog.server').warn_if_missing()
vim.b.undo_ftplugin = vim.b.undo_ftplugin .. " | setlocal foldexpr< | call v:lua.vim.treesitter.stop()"
