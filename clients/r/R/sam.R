# stockassessment's objects become the Lowestoft files and the model.cfg that chub reads. chub judges the configuration.
catch_type <- 0
survey_types <- c(2, 3)
sum_type <- 7
tag_type <- 5

of_stock <- c(sw = "stockMeanWeight", mo = "propMat", nm = "natMor", pm = "propM")
of_catch <- c(cw = "catchMeanWeight", lf = "landFrac", lw = "landMeanWeight", dw = "disMeanWeight", pf = "propF")
of_observations <- c("fleetTypes", "years", "aux", "logobs", "weight", "corList", "idxCor", "sumKey")
of_timing <- c("sampleTimes", "sampleTimesStart", "sampleTimesEnd")

# They follow from the others, or serve only fleets of a type that is refused.
derived <- c("noFleets", "noYears", "nobs", "idx1", "idx2", "minAgePerFleet", "maxAgePerFleet", "minWeek", "maxWeek")

chub_from_sam <- function(data, conf = NULL, parameters = NULL, map = NULL) {
  if (inherits(data, "sam")) {
    if (!is.null(c(conf, parameters, map))) refuse("A fit has its own conf, parameters and map.", "Give the fit alone, or else its data.")
    if (is.null(data[["obj"]])) refuse("The fit has no obj, which holds its map.", "Give its data, conf, pl and any map one by one.")
    return(chub_from_sam(data[["data"]], data[["conf"]], data[["pl"]], data[["obj"]][["env"]][["map"]]))
  }
  check_sam_data(data)
  check_sam_conf(conf)
  fleets <- sam_fleets(data)
  files <- c(observation_files(fleets), biology_files(data), error_files(data, fleets))
  files[["tag.dat"]] <- tag_lines(data)
  if (!is.null(parameters)) tell("chub finds its own starting values. Of the parameters, it takes only those that map fixes.")
  list(
    data = list(ices = chub_files(files)),
    model = c(list(config = chub_files(config_lines(conf), ".cfg")), mapped_parameters(map, parameters, conf, fleets))
  )
}

check_sam_data <- function(data) {
  if (!is.list(data)) data <- list()
  for (name in setdiff(c("fleetTypes", "years", "aux", "logobs", of_stock[1:3], of_catch[1]), names(data))) {
    refuse(paste0("data has no ", name, "."), "Give the list from setup.sam.data().")
  }
  for (name in setdiff(names(data)[lengths(data) > 0], c(of_stock, of_catch, of_observations, of_timing, derived))) {
    refuse(paste0("data$", name, " has no counterpart in chub."), "If the fit does not depend on it, set it to NULL.")
  }
  types <- data[["fleetTypes"]]
  ranks <- c(1, 2, 2, 3, 4)[match(types, c(catch_type, survey_types, sum_type, tag_type))]
  for (f in which(is.na(ranks))) {
    refuse(paste0("Fleet ", f, " has fleetTypes ", types[f], ", which chub does not fit."), "Use catches, surveys, their sums and tags.")
  }
  if (is.unsorted(ranks) || sum(types == catch_type) < 1 + any(types == sum_type)) {
    refuse("fleetTypes must have the catches, the surveys, any sums of several catches, and any tags, in that order.", "Set them up so.")
  }
}

check_sam_conf <- function(conf) {
  if (!is.list(conf) || is.null(conf[["keyLogFsta"]])) {
    refuse("conf must be a configuration of stockassessment.", "Give the list from defcon() or loadConf().")
  }
  if (isTRUE(conf[["stockRecruitmentModelCode"]] == 63) && !all(is.na(conf[["hockeyStickCurve"]]))) {
    refuse("conf$hockeyStickCurve fixes a parameter that chub scales otherwise.", "Set it to NA, and fix gamma in model$fixed.")
  }
}

# For each fleet: its number, type, name, timing, ages and years, and its values and weights as matrices of year by age.
sam_fleets <- function(data) {
  aux <- data[["aux"]]
  names <- survey_names(data)
  lapply(seq_along(data[["fleetTypes"]]), function(f) {
    rows <- which(aux[, "fleet"] == f)
    if (length(rows) == 0) refuse(paste("Fleet", f, "has no observations."), "Set the data up without it.")
    fleet <- list(number = f, type = data[["fleetTypes"]][f], name = names[f], rows = rows)
    fleet$years <- seq(min(aux[rows, "year"]), max(aux[rows, "year"]))
    fleet$ages <- seq(min(aux[rows, "age"]), max(aux[rows, "age"]))
    cells <- cbind(match(aux[rows, "year"], fleet$years), match(aux[rows, "age"], fleet$ages))
    spread <- function(values) replace(matrix(NA_real_, length(fleet$years), length(fleet$ages)), cells, values)
    if (fleet$type != tag_type && anyDuplicated(cells)) refuse(paste("Fleet", f, "has two values for one year and age."), "Keep one.")

    # The last digits of exp(log(x)) are noise.
    fleet$values <- spread(signif(exp(data[["logobs"]][rows]), 14))
    if (!all(is.na(data[["weight"]][rows]))) fleet$weights <- spread(data[["weight"]][rows])
    if (fleet$type == sum_type) fleet$members <- which(data[["sumKey"]][f, ] == 1)
    c(fleet, list(timing = timing_of(data, f)))
  })
}

timing_of <- function(data, f) {
  if (is.null(data[["sampleTimesStart"]])) return(data[["sampleTimes"]][f])
  season <- c(data[["sampleTimesStart"]][f], data[["sampleTimesEnd"]][f])
  is_survey <- data[["fleetTypes"]][f] %in% survey_types
  if (if (is_survey) season[1] != season[2] else any(season != 0:1)) {
    refuse(
      paste0("Fleet ", f, " has sampleTimesStart ", season[1], " and sampleTimesEnd ", season[2], "."),
      "chub takes a survey at one moment, and a catch over the whole year."
    )
  }
  season[1]
}

# In survey.dat a name starts with a letter, and has single spaces and at most 60 characters.
survey_names <- function(data) {
  surveys <- which(data[["fleetTypes"]] %in% survey_types)
  given <- attr(data, "fleetNames")
  names <- if (is.null(given)) paste0("survey", seq_along(data[["fleetTypes"]])) else as_utf8(given)
  usable <- trimws(gsub("[\\h\\v]+", " ", names[surveys], perl = TRUE))
  usable <- ifelse(grepl("^\\p{L}", usable, perl = TRUE), usable, paste("survey", usable))
  usable <- make.unique(trimws(substr(usable, 1, 56)), sep = "-")
  for (i in which(usable != names[surveys])) tell(paste0("Survey \"", names[surveys[i]], "\" is named \"", usable[i], "\"."))
  replace(names, surveys, usable)
}

of_type <- function(fleets, types) Filter(function(fleet) fleet$type %in% types, fleets)

number_rows <- function(values, where) {
  apply(matrix(number_text(values, where), nrow = NROW(values)), 1, paste, collapse = " ")
}

ends <- function(values) paste(min(values), max(values))

lowestoft_lines <- function(title, years, ages, values) c(title, "1 2", ends(years), ends(ages), "1", number_rows(values, title))

numbered <- function(stem, number, count = Inf) if (count == 1) paste0(stem, ".dat") else sprintf("%s_%05d.dat", stem, number)

observation_files <- function(fleets) {
  files <- list()
  catches <- of_type(fleets, catch_type)
  for (fleet in catches) {
    files[[numbered("cn", fleet$number, length(catches))]] <- lowestoft_lines("logobs", fleet$years, fleet$ages, fleet$values)
  }
  sums <- of_type(fleets, sum_type)
  for (i in seq_along(sums)) {
    files[[numbered("cn_sum", i, length(sums))]] <- c(
      lowestoft_lines("logobs", sums[[i]]$years, sums[[i]]$ages, sums[[i]]$values),
      "#'@sumof", paste0("#' c(", paste(sums[[i]]$members, collapse = ", "), ")")
    )
  }
  surveys <- lapply(of_type(fleets, survey_types), function(fleet) {
    season <- paste(number_text(c(1, 1, fleet$timing, fleet$timing), "sampleTimes"), collapse = " ")
    c(fleet$name, ends(fleet$years), season, ends(fleet$ages), number_rows(cbind(1, fleet$values), fleet$name))
  })
  c(files, list(survey.dat = c("Surveys", 100 + length(surveys), unlist(surveys))))
}

biology_files <- function(data) {
  files <- list()
  catches <- sum(data[["fleetTypes"]] == catch_type)
  for (stem in names(c(of_stock, of_catch))) {
    name <- c(of_stock, of_catch)[[stem]]
    table <- data[[name]]
    if (length(table) == 0) next
    count <- if (length(dim(table)) == 3) dim(table)[3] else 1
    if (!count %in% c(1, catches)) refuse(paste0("data$", name, " has ", count, " fleets."), "Give one table, or one for each catch fleet.")
    for (f in seq_len(count)) {
      own <- if (length(dim(table)) == 3) array(table[, , f], dim(table)[1:2], dimnames(table)[1:2]) else as.matrix(table)
      files[[numbered(stem, f, count)]] <- biology_lines(own, paste0("data$", name))
    }
  }
  files
}

biology_lines <- function(table, where) {
  labels <- lapply(list(rownames(table), colnames(table)), function(names) suppressWarnings(as.numeric(names)))
  if (!all(vapply(labels, function(values) length(values) > 0 && !anyNA(values) && is_run(values), NA))) {
    refuse(paste(where, "does not name its years and ages in order."), "Give it dimnames.")
  }
  lowestoft_lines(where, labels[[1]], labels[[2]], table)
}

error_files <- function(data, fleets) {
  files <- list()
  known <- correlations_of(data)
  for (fleet in fleets) {
    own <- known[known$fleet == fleet$number, ]
    if (fleet$type %in% c(sum_type, tag_type) && (nrow(own) > 0 || !is.null(fleet$weights))) {
      refuse(paste("Fleet", fleet$number, "is a sum or tags, which take no weight or correlation."), "Remove that attribute.")
    }
    if (!is.null(fleet$weights)) {
      files[[numbered("weight", fleet$number)]] <- lowestoft_lines("data$weight", fleet$years, fleet$ages, fleet$weights)
    }
    if (nrow(own) > 0) files[[numbered("cor", fleet$number)]] <- correlation_lines(data[["corList"]], own, fleet)
  }
  files
}

# The fleet and year of each known matrix, and its place in corList.
correlations_of <- function(data) {
  index <- if (length(data[["corList"]]) > 0) t(data[["idxCor"]]) else matrix(NA, 0, 0)
  cells <- which(!is.na(index), arr.ind = TRUE)
  years <- if (is.null(rownames(index))) data[["years"]] else as.numeric(rownames(index))
  known <- data.frame(fleet = cells[, 2], year = years[cells[, 1]], place = index[cells] + 1)

  # stockassessment starts each later fleet at the last place of the one before, but keeps corList in order.
  in_order <- seq_len(nrow(known))
  slipped <- in_order - (match(known$fleet, unique(known$fleet)) - 1)
  if (nrow(known) == length(data[["corList"]]) && any(slipped != in_order) && all(known$place == slipped)) {
    warn("data$idxCor pairs a later fleet's years with the wrong matrices of corList. chub pairs them rightly, so its fit will differ.")
    known$place <- in_order
  }
  known
}

correlation_lines <- function(matrices, own, fleet) {
  size <- length(fleet$ages)
  stacked <- lapply(own$place[match(fleet$years, own$year)], function(place) {
    if (is.na(place)) return(matrix(NA_real_, size, size))
    if (place > length(matrices) || !identical(dim(matrices[[place]]), c(size, size))) {
      refuse(paste("Matrix", place, "of data$corList does not fit the", size, "ages of fleet", fleet$number), "Give a row for each age.")
    }
    matrices[[place]]
  })
  lowestoft_lines("data$corList", fleet$years, fleet$ages, do.call(rbind, stacked))
}

# The count of tags found stands in logobs as it is.
tag_lines <- function(data) {
  rows <- data[["aux"]][, "fleet"] %in% which(data[["fleetTypes"]] == tag_type)
  if (!any(rows)) return(NULL)
  columns <- c("RecaptureY", "Yearclass", "Nscan", "R", "Type")
  for (name in setdiff(columns, colnames(data[["aux"]]))) refuse(paste0("data$aux has no ", name, " for the tags."), "Add that column.")
  tags <- cbind(data[["aux"]][rows, c("year", columns), drop = FALSE], round(data[["logobs"]][rows], 10))
  c(paste(c("ReleaseY", columns, "r"), collapse = " "), number_rows(tags, "The table of tags"))
}

config_lines <- function(conf) {
  unlist(Map(function(key, value) {
    if (is.data.frame(value)) value <- as.matrix(value)
    rows <- if (length(value) == 0) {
      NULL
    } else if (is.factor(value) || is.character(value)) {
      paste0("\"", value, "\"", collapse = " ")
    } else {
      number_rows(if (is.matrix(value)) value else t(as.vector(value)), paste0("conf$", key))
    }
    c(paste0("$", key), rows, "")
  }, keys_of(conf, "conf"), conf), use.names = FALSE)
}
