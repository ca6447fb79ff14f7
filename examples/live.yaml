# The README's live example: ./floorline run --config examples/live.yaml --embedded-kafka
policy: {name: adaptive}
features:
  fields:
    - {category: domain}
    - {category: size}
prices: {min: 0, max: 20, tick: 0.01, currency: USD}
auction: {type: first-price}
feedback:
  timeout: 10m   # long enough to type the feedback by hand
kafka:
  bootstrap: localhost:9092
