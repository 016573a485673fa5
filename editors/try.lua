-- The whole configuration of the Neovim that `editors/try` opens.
local editors = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h')
vim.opt.runtimepath:prepend(vim.fs.joinpath(editors, 'nvim'))

vim.o.number = true
vim.o.linebreak = true
vim.o.scrolloff = 3
vim.o.foldmethod = 'expr'
vim.o.foldlevelstart = 99
vim.o.completeopt = 'menuone,noselect,popup'
vim.o.signcolumn = 'yes'
vim.o.swapfile = false
vim.o.winborder = 'rounded'
vim.o.laststatus = 3
vim.o.statusline = ' %<%t %m%= K explain · gra act · ]d next problem · :qa! quit '

--- Neovim cuts a virtual line off at the window's edge.
---@param diagnostic vim.Diagnostic
---@return string
local function wrapped_message(diagnostic)
  local line = vim.api.nvim_buf_get_lines(diagnostic.bufnr, diagnostic.lnum, diagnostic.lnum + 1, false)[1] or ''
  local margin_and_arrow = 14
  local width = math.max(vim.o.columns - margin_and_arrow - vim.fn.strdisplaywidth(line:sub(1, diagnostic.col)), 20)
  local lines = {}
  for word in diagnostic.message:gmatch('%S+') do
    local last = lines[#lines]
    local starts_advice = last and #lines == 1 and last:sub(-1) == ';'
    if last and not starts_advice and vim.fn.strdisplaywidth(last .. ' ' .. word) <= width then
      lines[#lines] = last .. ' ' .. word
    else
      lines[#lines + 1] = word
    end
  end
  return table.concat(lines, '\n')
end

-- Messages say what to write, so they are shown in full, under their line.
vim.diagnostic.config({ update_in_insert = true, severity_sort = true, virtual_lines = { format = wrapped_message } })

vim.api.nvim_create_autocmd('LspAttach', {
  callback = function(event)
    vim.lsp.completion.enable(true, event.data.client_id, event.buf, { autotrigger = true })
  end,
})

-- The default colours make hints almost invisible, and here they are the point.
vim.api.nvim_set_hl(0, 'LspInlayHint', { link = 'DiagnosticOk' })
