--- Turns `\and` into `∧` when a space or `(` follows. The server knows the names, and where a comment starts.
local M = {}

local PATIENCE_MS = 500

function M.convert()
  local buffer = vim.api.nvim_get_current_buf()
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  local name = vim.api.nvim_get_current_line():sub(1, column):match('(\\%a+)[ (]$')
  local client = vim.lsp.get_clients({ name = 'tablog', bufnr = buffer })[1]
  if not (name and client) then
    return
  end
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  params.position.character = params.position.character - 1
  local reply = client:request_sync('textDocument/completion', params, PATIENCE_MS, buffer)
  for _, item in ipairs(reply and reply.result and reply.result.items or {}) do
    if item.label == name then
      local start = column - 1 - #name
      vim.api.nvim_buf_set_text(buffer, row - 1, start, row - 1, column - 1, { item.textEdit.newText })
      vim.api.nvim_win_set_cursor(0, { row, start + #item.textEdit.newText + 1 })
    end
  end
end

---@param buffer integer
function M.attach(buffer)
  vim.api.nvim_create_autocmd('InsertCharPre', {
    group = vim.api.nvim_create_augroup('tablog.symbols.' .. buffer, {}),
    buffer = buffer,
    callback = function()
      local before = vim.api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1)
      if vim.v.char:find('^[ (]$') and before:find('\\%a+$') then
        -- The text is locked now. As keys, this comes before whatever has been typed ahead.
        vim.api.nvim_feedkeys(vim.keycode("<Cmd>lua require('tablog.symbols').convert()<CR>"), 'in', false)
      end
    end,
  })
end

return M
