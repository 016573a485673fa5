local M = {}

--- The smallest node around the cursor that the grammar's query gives this capture.
---@param capture string
---@return TSNode?
local function find(capture)
  if require('tablog.treesitter').state ~= 'ready' then
    return nil
  end
  local row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  local query = assert(vim.treesitter.query.get('tablog', 'textobjects'))
  local root = assert(vim.treesitter.get_parser(0, 'tablog')):parse()[1]:root()
  local smallest
  for id, node in query:iter_captures(root, 0, row, row + 1) do
    local fits = query.captures[id] == capture and vim.treesitter.is_in_node_range(node, row, column)
    if fits and (not smallest or node:byte_length() < smallest:byte_length()) then
      smallest = node
    end
  end
  return smallest
end

---@param capture string
function M.select(capture)
  local node = find(capture)
  if not node then
    return
  end
  local first_row, first_column, last_row, end_column = node:range()
  if vim.fn.mode() ~= 'v' then
    vim.cmd.normal({ 'v', bang = true })
  end
  vim.api.nvim_win_set_cursor(0, { first_row + 1, first_column })
  vim.cmd.normal({ 'o', bang = true })
  local last_column = vim.o.selection == 'exclusive' and end_column or math.max(end_column - 1, 0)
  vim.api.nvim_win_set_cursor(0, { last_row + 1, last_column })
end

--- For a mapping. With nothing to select, a pending operator is called off.
---@param capture string
---@return string
function M.keys(capture)
  return find(capture) and ("<Cmd>lua require('tablog.textobjects').select('%s')<CR>"):format(capture) or '<Esc>'
end

return M
