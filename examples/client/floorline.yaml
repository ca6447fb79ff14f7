# One file for the job and for the exchange that quotes from its models.
policy:
  name: adaptive
features:
  fields:
    - {category: domain}
prices: {min: 0.1, max: 20, tick: 0.01, currency: USD}
auction: {type: second-price}
kafka:
  bootstrap: localhost:9092
