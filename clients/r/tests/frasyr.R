source("support/expect.R")

at_age <- function(values) as.data.frame(matrix(values, 3, 5, dimnames = list(c("1", "2", "3+"), 2001:2005)))
dat <- list(
  caa = at_age(9:7), maa = at_age(c(0, 0.5, 1)), waa = at_age(1:3), M = at_age(0.4),
  index = as.data.frame(matrix(1, 2, 5, dimnames = list(NULL, 2001:2005))), maa.tune = NULL, waa.catch = NULL, catch.prop = NULL
)
convert <- function(changes = list(), abund = c("B", "SSB"), kind = "vpa", ...) {
  chub_from_frasyr(replace(dat, names(changes), changes), list(kind = kind), abund = abund, ...)
}

# frasyr's ages count from the first row, which is age 1 here.
expect_same(
  convert(min.age = 1, max.age = 2, b.est = TRUE, b.fix = c(NA, 0.5), sigma.constraint = 1)$index,
  list(
    `1` = list(measures = "biomass", ages = "2-3", power = "estimate", sd_group = "group-1"),
    `2` = list(measures = "ssb", power = 0.5, sd_group = "group-1")
  )
)
expect_same(convert(list(waa.catch = at_age(5)))$data$catch_weight, as.matrix(at_age(5)))
expect_same(convert(list(waa.catch = dat$waa, maa.tune = dat$maa)), convert())

expect_refusal(convert(list(maa.tune = at_age(1))), "dat$maa.tune")
expect_refusal(convert(list(catch.prop = at_age(1))), "dat$catch.prop")
expect_refusal(convert(list(maa = NULL, maa.tune = at_age(1))), "dat has no maa")
expect_refusal(convert(abund = "SSBm"), "SSBm")
expect_refusal(convert(abund = NULL), "abund")
expect_refusal(convert(min.age = 0:2), "min.age has 3 values")
expect_refusal(convert(b.fix = 1), "b.fix needs")
expect_refusal(convert(sel.update = TRUE, alpha = 2), "sel.update, alpha")
