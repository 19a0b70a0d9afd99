semi: false
