housing: {}
