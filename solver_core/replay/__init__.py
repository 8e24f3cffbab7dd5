"""Recording a search tree, replaying it under other rules, and tracking what each rule costs."""
