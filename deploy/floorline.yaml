# The config of the job and of `serve`, for Docker Compose and Kubernetes alike.
# The features are those that /v1/openrtb offers; prices are CPMs.
policy:
  name: adaptive
features:
  fields:
    - {category: domain}
    - {category: tag}
    - {set: media_type}
    - {set: size}
    - {category: position}
    - {category: device}
    - {category: country}
prices: {min: 0, max: 20, tick: 0.01, currency: USD, per: thousand}
auction: {type: first-price}
holdout: {share: 0.05, price: 0}  # the control group: set price to the floor that you use today
auto_pause: {loss: 0.02}  # a segment pauses once it is shown to lose over 2%
feedback:
  timeout: 2m
kafka:
  bootstrap: ${KAFKA_BOOTSTRAP}
