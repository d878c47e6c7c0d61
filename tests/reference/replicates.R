# The figures in tests/core/test_replicates.py.
suppressMessages(library(survey))
options(digits = 10)
i <- 0:599
unit <- i %/% 30
d <- data.frame(income = (unit * 7) %% 20 + i %% 11, weight = 1 + i %% 7 / 2)
d$ill <- as.numeric(((i * 113) %% 600 + 0.5) / 600 < 0.6 - 0.012 * d$income - 0.03 * (unit %% 5))
figures <- function(w, data) {
  share <- tapply(w, data$income, sum) / sum(w)
  held <- tapply(w * data$ill, data$income, sum) / sum(w * data$ill)
  rank <- as.vector((cumsum(share) - share / 2)[as.character(data$income)])
  mean <- weighted.mean(data$ill, w)
  index <- 2 * weighted.mean(data$ill * rank, w) / mean - 1
  slope <- unname(coef(lm(data$ill ~ rank, weights = w))[2])
  c(index, index * mean, index / (1 - mean), 4 * index * mean, slope, slope / mean)
}
show <- function(design) {
  found <- withReplicates(design, figures)
  cat(coef(found), "\n", SE(found), "\n", degf(design), "\n")
}
jackknife <- d$weight * outer(unit, 0:19, "!=") * 20 / 19
design <- svrepdesign(data = d, weights = ~weight, repweights = jackknife, type = "JK1", scale = 19 / 20, mse = TRUE)
show(design)
show(subset(design, unit < 15 & i %% 2 == 0))
signs <- Reduce(kronecker, rep(list(matrix(c(1, 1, 1, -1), 2)), 4))[unit %/% 2 + 2, ]
fay <- d$weight * (1 + 0.7 * signs * (1 - 2 * unit %% 2))
show(svrepdesign(data = d, weights = ~weight, repweights = fay, type = "Fay", rho = 0.3, mse = TRUE))
