services:
  cache:
    image: redis
