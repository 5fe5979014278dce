-- Stores one table's new revisions with their cursor, unless another node was quicker.
-- KEYS[1]: the table's hash.
-- ARGV: the cursor and axes that they were made for, the new cursor, then fields and revisions.
local cursor, axes = unpack(redis.call('HMGET', KEYS[1], 'cursor', 'axes'))
if cursor ~= ARGV[1] or axes ~= ARGV[2] then
  return {0}
end
for i = 4, #ARGV, 2 do
  redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1])
end
redis.call('HSET', KEYS[1], 'cursor', ARGV[3])
return {1}
