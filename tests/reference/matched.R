# Conditional logistic values for tests/core/test_matched.py. From the repository's root:
#   Rscript tests/reference/matched.R
library(survival)
women <- read.csv("data/endometrial_matched.csv")
women$merged <- women$set %/% 3          # sets of two or three cases
women$reversed <- 1 - women$case         # four "cases" to one "control"
men <- read.csv("data/oesophageal_cancer.csv")
summarise <- function(fit) list(coefficient = unname(coef(fit)), limits = unname(exp(confint(fit))))
fits <- list(
  oestrogen = clogit(case ~ oestrogen + strata(set), women),
  gallbladder = clogit(case ~ oestrogen + gallbladder + strata(set), women),
  blanks = clogit(case ~ oestrogen + obese + strata(set), women),
  merged = clogit(case ~ oestrogen + gallbladder + age + strata(merged), women),
  reversed = clogit(reversed ~ oestrogen + gallbladder + strata(merged), women),
  strata = clogit(case ~ tobacco_g_per_day + strata(age_group), men)
)
jsonlite::write_json(lapply(fits, summarise), "tests/reference/matched.json", digits = 10, pretty = TRUE)
