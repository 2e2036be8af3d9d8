\name{chub_from_frasyr}
\alias{chub_from_frasyr}
\title{Convert the data of frasyr}
\description{Makes a study from the list of \code{data.handler}, and from the arguments of \code{vpa} that describe the indices.}
\usage{
chub_from_frasyr(dat, model, ..., abund = NULL, min.age = 0, max.age = 0,
                 b.est = FALSE, b.fix = NULL, sigma.constraint = NULL)
}
\arguments{
\item{dat}{From \code{data.handler}. The row names of \code{dat$index} name the indices.}
\item{model}{The study's \code{model} keys, for a VPA or a SAM.}
\item{\dots}{Any other argument is refused by name.}
\item{abund}{What each index measures: \code{"N"}, \code{"B"}, \code{"SSB"}, or \code{"Bs"} with \code{sel.def = "max"}.}
\item{min.age, max.age}{Its ages, counted from 0 at the first row of \code{dat$caa}, as in frasyr.}
\item{b.est, b.fix}{Whether the powers are estimated, and the values of those that are not, with \code{NA} for the others.}
\item{sigma.constraint}{Indices with the same number share an SD.}
}
\details{
By default the VPA of \command{chub} is frasyr's with \code{tune = TRUE}, \code{term.F = "all"} and \code{est.method = "ml"}. Without a \code{lambda}
it chooses one, where frasyr takes 0. \code{Pope = FALSE} is \code{catch_equation = "baranov"} in \code{model}. For \code{use.index}, set
\code{use = FALSE} on an index of the study. Biomass is numbers times weight, and is not divided by \code{scale}. The other
rules for terminal F are keys of \code{model}, such as \code{terminal_rule = "mean-f"} for \code{tune = FALSE}.

\code{catch.prop} and releases are refused. So is a \code{maa.tune} of its own with an index of SSB.
}
\value{A study for \code{\link{chub_run}}, to which keys can be added.}
\examples{
at_age <- function(x) matrix(x, 3, 5, dimnames = list(0:2, 2001:2005))
dat <- list(caa = at_age(c(90, 40, 10)), waa = at_age(c(100, 200, 300)),
            maa = at_age(c(0, 0.5, 1)), M = at_age(0.4),
            index = matrix(5:1, 1, dimnames = list("eggs", 2001:2005)))
study <- chub_from_frasyr(dat, list(kind = "vpa", lambda = 0.5), abund = "SSB")
str(study$index)
}
