local M = {}

local COMMAND = vim.regex([[\c^\s*\%(dec\%[lare]\|read\|use\|comment\|new\|end\|exec\)\%(\s\|$\)]])

--- An item starts in column 1, and the lines that continue it are indented.
---@param line_number integer
---@return integer
function M.of(line_number)
  if vim.fn.getline(line_number):find('^%s*;[?=]') then
    return 0
  end
  for above = line_number - 1, 1, -1 do
    local line = vim.fn.getline(above)
    local code = vim.trim((line:gsub('\\.', ''):gsub('"[^"]*"', '""'):gsub(';.*', '')))
    if line:find('^%s*;%?') or COMMAND:match_str(line) or code:sub(-1) == '.' then
      return 0
    elseif code ~= '' then
      return math.max(vim.fn.indent(above), vim.fn.shiftwidth())
    end
  end
  return 0
end

return M
