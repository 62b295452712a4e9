"""The literature that the catalogue and the report cite."""

REFERENCES = {
    "Acerbi and Székely (2014)": "Back-testing expected shortfall. Risk, December.",
    "Acerbi and Székely (2017)": "General properties of backtestable statistics. Working paper.",
    "Andrews and Ploberger (1996)": "Testing for serial correlation against an ARMA(1,1) process. "
    "Journal of the American Statistical Association 91.",
    "Basel Committee (1996)": "Supervisory framework for the use of backtesting in conjunction "
    "with the internal models approach to market risk capital requirements.",
    "Basel Committee (2019)": "Minimum capital requirements for market risk.",
    "Berkowitz (2001)": "Testing density forecasts, with applications to risk management. "
    "Journal of Business and Economic Statistics 19.",
    "Christoffersen (1998)": "Evaluating interval forecasts. International Economic Review 39.",
    "Christoffersen and Pelletier (2004)": "Backtesting value-at-risk: a duration-based approach. "
    "Journal of Financial Econometrics 2.",
    "Diebold and Mariano (1995)": "Comparing predictive accuracy. "
    "Journal of Business and Economic Statistics 13.",
    "Dowd (n.d.)": "Back-testing market risk models. Book chapter.",
    "Du and Escanciano (2017)": "Backtesting expected shortfall: accounting for tail risk. "
    "Management Science 63.",
    "Engle and Manganelli (2004)": "CAViaR: conditional autoregressive value at risk by regression "
    "quantiles. Journal of Business and Economic Statistics 22.",
    "Fissler and Ziegel (2016)": "Higher order elicitability and Osband's principle. "
    "Annals of Statistics 44.",
    "Gordy and McNeil (2020)": "Spectral backtests of forecast distributions with application to "
    "risk management. Journal of Banking and Finance 116.",
    "Haas (2001)": "New methods in backtesting. Working paper.",
    "Hansen, Lunde and Nason (2011)": "The model confidence set. Econometrica 79.",
    "Holm (1979)": "A simple sequentially rejective multiple test procedure. "
    "Scandinavian Journal of Statistics 6.",
    "Kratz, Lok and McNeil (2018)": "Multinomial VaR backtests: a simple implicit approach to "
    "backtesting expected shortfall. Journal of Banking and Finance 88.",
    "Kupiec (1995)": "Techniques for verifying the accuracy of risk measurement models. "
    "Journal of Derivatives 3.",
    "Lok (2017)": "Multinomial VaR backtests. Slides, Heriot-Watt University.",
    "McNeil and Frey (2000)": "Estimation of tail-related risk measures for heteroscedastic "
    "financial time series: an extreme value approach. Journal of Empirical Finance 7.",
    "Nolde and Ziegel (2017)": "Elicitability and backtesting: perspectives for banking "
    "regulation. Annals of Applied Statistics 11.",
}
