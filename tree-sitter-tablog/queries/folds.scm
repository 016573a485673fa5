[(assertion) (goal_comment) (goal) (list) (set) (comprehension)] @fold

(source_file (comment)+ @fold)
