package dev.floorline.simulation.auctions;

/** What each seller earned in one scenario. */
record ScenarioShares(
    AuctionScenario scenario,
    RevenueShares policy,
    RevenueShares gradient,
    RevenueShares bandit,
    RevenueShares noFloor,
    RevenueShares best) {}
