# The standard errors in tests/core/test_surveys.py. Run it from the repository's root.
suppressMessages(library(survey))
options(digits = 10)
i <- 0:599
d <- data.frame(stratum = i %/% 120, psu = i %/% 20 %% 6, weight = 1 + i %% 7 / 2, half = i %% 2)
d$risk <- 0.02 + 0.012 * ((i %/% 20 * 7) %% 30) + 0.004 * (i %% 20)
d$ill <- as.numeric(((i * 113) %% 600 + 0.5) / 600 < d$risk)
d$invited <- as.numeric(d$risk >= 0.251)
d$reached <- d$ill * d$invited
d$benefit <- d$reached - (d$invited - d$reached) * 0.251 / 0.749
d$extra <- d$ill * ((d$risk >= 0.151) - d$invited)
for (ids in c(~psu, ~1)) {
  part <- subset(svydesign(ids, strata = ~stratum, weights = ~weight, nest = TRUE, data = d), psu != stratum & psu < 5)
  cat(SE(svymean(~invited, part)), SE(svyratio(~reached, ~ill, part)), SE(svyratio(~reached, ~invited, part)),
      SE(svymean(~benefit, part)), SE(svyratio(~extra, ~ill, part)),
      SE(svyratio(~reached, ~ill, subset(part, half == 0))), "\n", sep = ", ")
}
