\name{chub_from_sam}
\alias{chub_from_sam}
\title{Convert the objects of stockassessment}
\description{Makes the study that has the model of \code{sam.fit(data, conf, parameters, map = map)}.}
\usage{chub_from_sam(data, conf = NULL, parameters = NULL, map = NULL)}
\arguments{
\item{data}{From \code{setup.sam.data}, with any weights, known correlations, sums of fleets and tags. Or a whole fit, alone.}
\item{conf}{From \code{defcon} or \code{loadConf}.}
\item{parameters}{From \code{defpar}. Only the values that \code{map} fixes are used: \command{chub} finds its own starting values.}
\item{map}{A list of factors. \code{NA} fixes a parameter, and equal levels share one.}
}
\details{
Fleets with effort, indices of spawning components, and a \code{map} of the states are refused by name. So is a \code{map} of
\code{rec_pars}, but for recruitment codes 1, 2, 3 and 62 and the break of 61. \command{chub} itself refuses any key of \code{conf} that it
cannot honour, when the study is checked or run. Bounds that you give to \code{sam.fit} are not converted.

The data become Lowestoft files, so a run still gives its notice that such files cannot show what an R script adds.
}
\value{A study for \code{\link{chub_run}}, to which keys can be added.}
\examples{
\dontrun{
par$logSdLogN[2] <- -5
study <- chub_from_sam(dat, conf, par, map = list(logSdLogN = factor(c(1, NA))))
study$diagnostics <- list(retrospective = 5)
fit <- chub_run(study)
}
}
