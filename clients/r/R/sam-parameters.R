# stockassessment knows a parameter by its place in a vector on a link scale, and chub by a name, on the natural scale.
# Where chub has several parameters for one place, it ties the later ones to the first, so each function here names the first.

# sam.fit() maps these itself, and they play no part in a fit.
outside_the_fit <- c("logFScaleMSY", "implicitFunctionDelta", "splinePenalty")

biology_stems <- data.frame(
  table = c("weight", "catch_weight", "maturity", "natural_mortality"),
  key = c("keyStockWeight", "keyCatchWeight", "keyMature", "keyMortality"),
  short = c("SW", "CW", "MO", "NM"),
  link = c("Log", "Log", "Logit", "Log")
)

# The keys `fixed` and `tied` of [model], for a map of TMB: NA fixes a value, and equal levels share one.
mapped_parameters <- function(map, parameters, conf, fleets) {
  if (length(map) > length(setdiff(names(map), ""))) refuse("map must name each of its vectors once.", "Give it as to sam.fit().")
  keys <- list()
  for (vector in setdiff(names(map)[lengths(map) > 0], outside_the_fit)) {
    levels <- as.integer(as.factor(map[[vector]]))
    if (length(parameters[[vector]]) != length(levels)) {
      refuse(
        paste0("map$", vector, " has ", length(levels), " values, but parameters$", vector, " has ", length(parameters[[vector]]), "."),
        "Give the parameters that you give to sam.fit()."
      )
    }
    for (i in which(is.na(levels) | duplicated(levels))) {
      own <- counterpart(vector, i, conf, fleets)
      if (is.na(levels[i])) {
        keys$fixed[own$name] <- list(own$natural(parameters[[vector]][[i]]))
      } else {
        keys$tied[own$name] <- list(counterpart(vector, match(levels[i], levels), conf, fleets)$name)
      }
    }
  }
  keys
}

counterpart <- function(vector, i, conf, fleets) {
  names <- c(observation_names(conf, fleets), process_names(conf, fleets), biology_names(conf))
  name <- names[[vector]][i]
  if (length(name) == 0 || is.na(name)) {
    refuse(
      paste0("map fixes or shares ", vector, "[", i, "], which has no counterpart in chub."),
      "Take it out of map, and set chub's own parameter in model$fixed or model$tied."
    )
  }
  natural <- switch(sub("\\[.*", "", name),
    f_correlation = , f_carry = tanh,
    recruitment_autocorrelation = function(link) tanh(link / 2),
    tag_survival = , tag_dispersion = function(link) 1 / (1 + exp(-link)),
    maturity_precision = function(link) 1000 / (1 + exp(-link)),
    f_drift = , biology_mean = , catch_loading = , index_loading = identity,
    exp
  )
  list(name = name, natural = natural)
}

named <- function(kind, ...) {
  parts <- Filter(Negate(is.null), list(...))
  if (length(parts) == 0) kind else paste0(kind, "[", do.call(paste, c(parts, sep = ":", recycle0 = TRUE)), "]", recycle0 = TRUE)
}

# For each key from 0, the first of some names that has it.
by_key <- function(cells) {
  keys <- unlist(lapply(cells, `[[`, 1))
  unlist(lapply(cells, `[[`, 2))[match(seq_len(max(-1, keys, na.rm = TRUE) + 1) - 1, keys)]
}

# For each age, the run of neighbours that have the same keys.
runs <- function(ages, ...) {
  run <- rle(paste(...))$lengths
  rep(range_text(ages[cumsum(run) - run + 1], ages[cumsum(run)]), run)
}

nearest <- function(among, ages) vapply(ages, function(age) among[which.min(abs(among - age))], 0)

model_ages <- function(conf) seq(conf[["minAge"]], conf[["maxAge"]])

# A fleet's keys at some ages, with -1 for none. An index of biomass has its key in the first column.
keys_at <- function(conf, key, fleet, ages) {
  keys <- if (length(conf[[key]]) > 0) as.matrix(conf[[key]])[fleet$number, pmax(1, ages - conf[["minAge"]] + 1)] else -1 + 0 * ages
  replace(keys, is.na(keys), -1)
}

owner_of <- function(fleet, fleets) if (length(of_type(fleets, catch_type)) > 1) paste0("fleet", fleet$number)

fished_ages <- function(conf, fleet) model_ages(conf)[keys_at(conf, "keyLogFsta", fleet, model_ages(conf)) >= 0]

observation_names <- function(conf, fleets) {
  sources <- lapply(of_type(fleets, c(catch_type, survey_types)), function(fleet) {
    if (fleet$type == catch_type) catch_cells(conf, fleet, owner_of(fleet, fleets)) else survey_cells(conf, fleet)
  })
  part <- function(name) lapply(sources, `[[`, name)
  scaled <- lapply(seq_along(conf[["keyScaledYears"]]), function(y) {
    keys <- conf[["keyParScaledYA"]][y, ]
    groups <- if (length(unique(keys)) > 1) runs(model_ages(conf), keys)
    list(keys, rep_len(named("catch_scale", conf[["keyScaledYears"]][y], groups), length(keys)))
  })
  types <- seq_len(100)
  list(
    logFpar = by_key(part("q")), logQpow = by_key(part("power")), logSdLogObs = by_key(part("sd")), predVarObs = by_key(part("link")),
    transfIRARdist = by_key(part("gap")), sigmaObsParUS = unlist(part("loadings")), logSdLogTotalObs = unlist(part("total")),
    logScale = by_key(scaled), logXtraSd = named("extra_sd", seq_len(NROW(conf[["keyXtraSd"]]))),
    logitReleaseSurvival = named("tag_survival", types), logitRecapturePhi = named("tag_dispersion", types)
  )
}

# The ages whose errors have parameters: the last of a composition has none.
error_ages <- function(conf, fleet, ages) if (is_composition(conf, fleet) && length(ages) > 1) ages[-length(ages)] else ages

is_composition <- function(conf, fleet) identical(as.character(conf[["obsLikelihoodFlag"]])[fleet$number], "ALN")

# kind is "catch" or "index". Each of sd, link and gap is some keys and their names.
error_cells <- function(conf, fleet, kind, owner, ages, sd, link, groups) {
  structure <- as.character(conf[["obsCorStruct"]])[fleet$number]
  older <- ages[-1]
  pairs <- which(upper.tri(diag(length(ages))), arr.ind = TRUE)
  list(
    sd = list(sd, ifelse(link >= 0, named(paste0(kind, "_link_scale"), owner, groups), named(paste0(kind, "_sd"), owner, groups))),
    link = list(link, rep_len(named(paste0(kind, "_link_power"), owner, groups), length(link))),
    gap = if (identical(structure, "AR")) list(keys_at(conf, "keyCorObs", fleet, older - 1), named(paste0(kind, "_gap"), owner, older)),
    loadings = if (identical(structure, "US")) named(paste0(kind, "_loading"), owner, ages[pairs[, 2]], ages[pairs[, 1]]),
    total = if (is_composition(conf, fleet)) named(paste0(kind, "_total_sd"), owner)
  )
}

# An age without a catch joins the group of the nearest that has one.
catch_cells <- function(conf, fleet, owner) {
  all <- model_ages(conf)
  fished <- fished_ages(conf, fleet)
  caught <- intersect(fished, fleet$ages)
  ages <- error_ages(conf, fleet, caught)
  sd <- keys_at(conf, "keyVarObs", fleet, nearest(ages, all))
  link <- ifelse(all %in% setdiff(fished, caught), -1, keys_at(conf, "predVarObsLink", fleet, nearest(ages, all)))
  error_cells(conf, fleet, "catch", owner, ages, sd, link, runs(all, sd, link))
}

survey_cells <- function(conf, fleet) {
  ages <- error_ages(conf, fleet, fleet$ages)
  sd <- keys_at(conf, "keyVarObs", fleet, fleet$ages)
  link <- if (fleet$type == 3) -1 else keys_at(conf, "predVarObsLink", fleet, fleet$ages)
  groups <- runs(fleet$ages, sd, link)
  own <- seq_along(ages)
  subscripts <- if (length(fleet$ages) > 1) fleet$ages
  c(
    error_cells(conf, fleet, "index", fleet$name, ages, sd[own], link[own], if (any(groups != groups[1])) groups[own]),
    list(
      q = list(keys_at(conf, "keyLogFpar", fleet, fleet$ages), named("q", fleet$name, subscripts)),
      power = list(keys_at(conf, "keyQpow", fleet, fleet$ages), named("power", fleet$name, subscripts))
    )
  )
}

process_names <- function(conf, fleets) {
  ages <- model_ages(conf)
  catches <- of_type(fleets, catch_type)
  f_sd <- lapply(catches, function(fleet) {
    # A state has the SD of its first age.
    states <- keys_at(conf, "keyLogFsta", fleet, ages)
    joined <- keys_at(conf, "keyLogFsta", fleet, nearest(fished_ages(conf, fleet), ages))
    keys <- keys_at(conf, "keyVarF", fleet, ages[match(joined, states)])
    list(keys, named("f_sd", owner_of(fleet, fleets), runs(ages, keys)))
  })
  of_states <- function(kind) {
    by_key(lapply(catches, function(fleet) list(keys_at(conf, "keyLogFsta", fleet, ages), named(kind, owner_of(fleet, fleets), ages))))
  }
  drifts <- of_states("f_drift")
  parts <- c("selectivity", "level")
  list(
    logSdLogFsta = by_key(f_sd),
    logSdLogN = by_age(conf, "keyVarLogN", "n_sd"),
    itrans_rho = vapply(catches[conf[["corFlag"]] %in% 1:2], function(fleet) named("f_correlation", owner_of(fleet, fleets)), ""),
    rec_pars = recruitment_names(conf, range(unlist(lapply(fleets, `[[`, "years")))),
    initN = named("initial_n", ages), initF = of_states("initial_f"),
    sepFalpha = c(drifts[-length(drifts)], "f_drift[level]"), sepFlogitRho = named("f_carry", parts),
    sepFlogSd = named("f_separable_sd", parts)
  )
}

by_age <- function(conf, key, kind, owner = NULL) {
  keys <- as.vector(conf[[key]])
  if (length(keys) == length(model_ages(conf))) by_key(list(list(keys, named(kind, owner, runs(model_ages(conf), keys)))))
}

# The other curves have other parameters in chub, of which no one stands for one of rec_pars.
recruitment_names <- function(conf, years) {
  breaks <- sort(unique(conf[["constRecBreaks"]]))
  periods <- if (length(breaks) > 0) c(years[1], floor(breaks) + 1)
  switch(as.character(conf[["stockRecruitmentModelCode"]]),
    `1` = , `2` = c("alpha", "beta"),
    `3` = if (all(breaks >= years[1] & breaks < years[2]) && !anyDuplicated(periods)) named("mean_recruits", periods),
    `61` = c(NA, "beta"),
    `62` = c("mean_recruits", "recruitment_autocorrelation")
  )
}

biology_names <- function(conf) {
  names <- list()
  for (stem in split(biology_stems, biology_stems$table)) {
    names[[paste0("logPhi", stem$short)]] <- named("biology_link", stem$table, c("age", "cohort", "plus_group"))
    names[[paste0("logSdProc", stem$link, stem$short)]] <- named("biology_sd", stem$table)
    names[[paste0("mean", stem$link, stem$short)]] <- by_age(conf, paste0(stem$key, "Mean"), "biology_mean", stem$table)
    names[[paste0("logSdLog", stem$short)]] <- by_age(conf, paste0(stem$key, "ObsVar"), "biology_error", stem$table)
  }
  c(names, logSdMO = "maturity_precision")
}
