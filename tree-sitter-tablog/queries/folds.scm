[(assertion) (goal_comment) (goal) (list)] @fold

(source_file (comment)+ @fold)
