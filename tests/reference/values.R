# Reference values for the tests, made without any of this project's code.
# From the project's root: Rscript tests/reference/values.R
# Needs survival, MASS, Hmisc, rms, pROC, survey, boot and jsonlite.
suppressMessages({library(survival); library(MASS); library(Hmisc); library(rms); library(pROC); library(survey)})
example <- function(name) read.csv(file.path("data", paste0(name, ".csv")))
out <- list()
wald <- function(fit, z = qnorm(0.975)) {
  table <- coef(summary(fit))[-1, , drop = FALSE]
  unname(exp(cbind(table[, 1], table[, 1] - z * table[, 2], table[, 1] + z * table[, 2])))
}
tight <- glm.control(epsilon = 1e-12, maxit = 100)
mid_rank <- function(x, w) { s <- tapply(w, x, sum) / sum(w); as.numeric((cumsum(s) - s / 2)[as.character(x)]) }
gini <- function(x, w) 2 * sum(w * x * mid_rank(x, w)) / sum(w * x) - 1

# Ratios of grouped counts
polyps <- example("polyps")
out$polyps_odds_ratios <- wald(glm(cbind(cases, people - cases) ~ factor(servings), binomial, polyps, control = tight))
out$polyps_risk_ratios <- wald(glm(cbind(cases, people - cases) ~ factor(servings), binomial("log"), polyps, control = tight))
out$polyps_model <- unname(2 * fitted(glm(cbind(cases, people - cases) ~ servings, binomial, polyps)))
out$leukaemia_rate_ratios <- wald(glm(cases ~ factor(dose) + offset(log(person_years)), poisson, example("leukaemia"), control = tight))

# Concentration indices of a survey, with jackknife standard errors
survey <- subset(example("nhanes_2009_weighted"), !is.na(cholesterol_over_240))
survey$rank <- match(survey$age_group, sort(unique(survey$age_group)))
indices <- function(w, d) {
  y <- d$cholesterol_over_240; r <- mid_rank(d$rank, w); m <- weighted.mean(y, w)
  index <- 2 * weighted.mean(y * r, w) / m - 1
  slope <- lm.wfit(cbind(1, r), y, w)$coefficients[[2]]
  c(index, index * m, index / (1 - m), 4 * m * index, slope, slope / m, sum((w * y)[d$rank == 4]) / sum(w * y))
}
design <- svydesign(~psu, strata = ~stratum, weights = ~exam_weight, nest = TRUE, data = survey)
replicated <- withReplicates(as.svrepdesign(design, "JKn"), indices)
out$survey <- list(value = as.numeric(coef(replicated))[1:6], error = as.numeric(SE(replicated))[1:6], df = degf(design))

adults <- na.omit(example("nhanes_2017_income_health")[c("fair_or_poor_health", "income_poverty_ratio", "age_years", "sex", "bmi")])
linear <- lm(fair_or_poor_health ~ age_years + sex + bmi, adults)
ranks <- mid_rank(adults$income_poverty_ratio, rep(1, nrow(adults)))
out$decomposition <- unname(2 * coef(linear)[-1] * colMeans(model.matrix(linear)[, -1] * (ranks - 0.5)) / mean(adults$fair_or_poor_health))
out$spearman <- cor(adults$fair_or_poor_health, adults$income_poverty_ratio, method = "spearman")

# Lognormal bands: a fit that leaves out the youngest band, and BCa limits
brazil <- aggregate(cases ~ age_from, subset(example("tuberculosis"), country == "Brazil" & year == 2012), sum)
banded <- function(edges, counts) {
  loss <- function(p) { mass <- diff(plnorm(edges, p[1], exp(p[2]))); -sum(counts * log(mass / sum(mass))) }
  best <- optim(c(3.5, -1), loss, control = list(reltol = 1e-15))$par
  c(best[1], exp(best[2]))
}
out$brazil_from_15 <- banded(c(brazil$age_from[-1], Inf), brazil$cases[-1])
set.seed(1)
small <- boot::boot(rep(1:5, c(8, 30, 42, 25, 15)), function(d, i) banded(c(0, 20, 30, 45, 60, Inf), tabulate(d[i], 5))[2], R = 5000)
out$bca_sigma <- boot::boot.ci(small, type = "bca", L = boot::empinf(small, type = "jack"))$bca[4:5]

# Count regression
testis <- example("testis_cancer")
counts <- cases ~ factor(age_from) + year + offset(log(person_years))
plain <- glm(counts, poisson, testis, control = tight); spread <- glm.nb(counts, testis)
out$testis <- list(
  poisson = wald(plain), scaled = wald(glm(counts, quasipoisson, testis, control = tight), qt(0.975, plain$df.residual)),
  negative_binomial = wald(spread), deviance = c(deviance(plain), deviance(spread)),
  pearson = c(sum(residuals(plain, "pearson")^2), sum(residuals(spread, "pearson")^2)))

# Case-control
oesophagus <- example("oesophageal_cancer")
oesophagus$alcohol_g_per_day <- factor(oesophagus$alcohol_g_per_day, c("0-39", "40-79", "80-119", "120+"))
out$oesophagus_odds_ratios <- wald(glm(case ~ ., binomial, oesophagus, control = tight))
heart <- subset(example("heart_disease_cohort"), !is.na(cholesterol_mg_dl))
model <- chd ~ age_years + cholesterol_mg_dl + systolic_bp + cigarettes_per_day
fit <- glm(model, binomial, heart)
somers <- function(score, y) 2 * as.numeric(auc(y, score, quiet = TRUE, direction = "<")) - 1
out$heart_own_prevalence_gini <- gini(signif(fitted(fit), 12), rep(1, nrow(heart)))
set.seed(1)
out$heart_validated <- validate(lrm(model, heart, x = TRUE, y = TRUE), B = 2000, group = heart$chd)["Dxy", "index.corrected"]
out$heart_subtypes <- lapply(split(heart[heart$chd == 1, ], heart$chd_type[heart$chd == 1]), function(cases) {
  both <- rbind(cases, heart[heart$chd == 0, ]); somers(round(predict(glm(model, binomial, both)), 10), both$chd)
})
out$heart_age_alone <- somers(heart$age_years, heart$chd)
held <- heart$height_in %% 2 == 1
out$heart_held_out <- somers(round(predict(glm(model, binomial, heart[!held, ]), heart[held, ]), 10), heart$chd[held])

# Risk percentile curves with covariates
spline <- function(x, knots) rcspline.eval(x, knots = knots, inclx = TRUE)
five <- c(0.05, 0.25, 0.5, 0.75, 0.95)
knots <- quantile(heart$cholesterol_mg_dl, five)
fit <- glm(chd ~ spline(cholesterol_mg_dl, knots) + age_years + systolic_bp, binomial, heart)
risk <- function(x) mean(predict(fit, transform(heart, cholesterol_mg_dl = x), type = "response"))
values <- sort(unique(heart$cholesterol_mg_dl))
relative <- (sapply(values, risk) / risk(180))[match(heart$cholesterol_mg_dl, values)]
out$heart_cohort <- list(attributable = 1 - 1 / mean(relative), bruzzi = 1 - mean(1 / relative[heart$chd == 1]),
                         risk_90 = risk(quantile(heart$cholesterol_mg_dl, 0.9, type = 1)))
chains <- subset(example("light_chain_cohort"), exit_age > entry_age)
knots <- quantile(chains$flc_total, five)
fit <- coxph(Surv(entry_age, exit_age, died) ~ spline(flc_total, knots) + sex, chains, control = coxph.control(timefix = FALSE))
score <- function(x) drop(spline(c(x, 1), knots) %*% coef(fit)[1:4])[seq_along(x)]
base <- basehaz(fit, centered = FALSE); hazard <- stepfun(base$time, c(0, base$hazard))
top <- quantile(chains$flc_total, 0.9, type = 1)
out$chains <- list(attributable = 1 - 1 / mean(exp(score(chains$flc_total) - score(2))), relative_90 = exp(score(top) - score(2)),
  risk_90 = mean((1 - exp(-(hazard(chains$entry_age + 5) - hazard(chains$entry_age)) * exp(score(top) + coef(fit)[5] * (chains$sex == "male"))))[chains$entry_age + 5 <= max(chains$exit_age)]))
years <- transform(example("light_chain_cohort"), years = ceiling(followup_days / 365))
out$chains_heavy_ties <- unname(coef(coxph(Surv(years, died) ~ flc_total, years)))

# Two markers on the same patients
markers <- example("haemorrhage_markers")
curve <- function(x) roc(markers$poor_outcome, x, quiet = TRUE, direction = "<")
out$auc_difference <- as.numeric(roc.test(curve(markers$s100b), curve(markers$ndka))$conf.int)

jsonlite::write_json(out, "tests/reference/values.json", digits = 9, auto_unbox = TRUE, pretty = TRUE)
