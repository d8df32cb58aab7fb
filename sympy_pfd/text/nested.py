def nested(*a): pass
