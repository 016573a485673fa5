-- The whole configuration of the Neovim that `editors/try` opens.
local editors = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h')
vim.opt.runtimepath:prepend(vim.fs.joinpath(editors, 'nvim'))

vim.o.number = true
vim.o.signcolumn = 'yes'
vim.o.swapfile = false
vim.o.winborder = 'rounded'
vim.o.laststatus = 3
vim.o.statusline = ' %t %m%=K explain · K K scroll it · ]d next problem · :q! quit '

-- Messages say what to write, so they are shown in full, under their line.
vim.diagnostic.config({
  update_in_insert = true,
  severity_sort = true,
  virtual_lines = {
    format = function(diagnostic)
      return (diagnostic.message:gsub('; ', ';\n', 1))
    end,
  },
})

-- The default colours make hints almost invisible, and here they are the point.
vim.api.nvim_set_hl(0, 'LspInlayHint', { link = 'DiagnosticOk' })
