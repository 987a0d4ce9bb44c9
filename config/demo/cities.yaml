cities: {}
