capital: {}
