using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Published;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Studies;

/// <summary>Tells the user where a study will not do what they probably expect.</summary>
internal static class StudyNotices
{
    /// <param name="market">The data.</param>
    /// <param name="columns">The optional columns that the study has.</param>
    /// <param name="first">The date on which the holdings are rebalanced.</param>
    /// <param name="held">Their ids.</param>
    /// <param name="findings">Takes the notices.</param>
    public static void AddForData(Market market, MarketColumns columns, CrossSection first, IEnumerable<string> held, Findings findings)
    {
        AbsentColumns.Notices(columns).ToList().ForEach(notice => findings.Notice(notice));
        if (findings.Unsealed(market.Source?.Warnings) is [_, ..] warnings)
        {
            findings.Notice(
                $"The data set was prepared with {Text.Count(warnings.Count, "warning")}. "
                + "They are in its quality.csv, and 'portfolio check' prints the worst.");
            // It can turn a loser into a winner, so it must not be lost among the others.
            warnings.FindAll(warning => warning.Message == Flaw.OfSurvivors).ForEach(warning => findings.Notice(warning.Message));
        }

        if (held.Where(asset => first.PositionOf(market.IndexOf(asset)) < 0).Select(asset => Text.Quote(asset)).ToList() is [_, ..] strangers)
        {
            findings.Notice($"The holdings have {Text.Sample(strangers)}, which the universe lacks on {Text.Of(first.Date)}. Such holdings are sold, and count in turnover.");
        }
    }

    public static void AddForOneDate(StrategySettings settings, Findings findings)
    {
        if (settings is not { FirstDate: null, LastDate: null, RebalanceEvery: 1, RebalanceOffset: 0, RandomWindow: null })
        {
            findings.Notice(
                "first_date, last_date, random_window, rebalance_every and rebalance_offset are for backtests, and change nothing here.");
        }

        if (Flows.AreOn(settings) || Flows.FundGrows(settings))
        {
            findings.Notice("flow and fund_growth act between a backtest's dates, and change nothing here. "
                + "Give today's fund_size, and holdings whose cash has today's flow in it.");
        }
    }

    /// <summary>Throws for a hold-out that leaves nothing to judge by.</summary>
    public static void AddForPeriods(JudgedPeriods judged, DateOnly? holdOut, Findings findings)
    {
        if (judged is { Periods: [], HeldOut: > 0 })
        {
            throw new InputException($"hold_out is {Text.Of(holdOut!.Value)}, and no period that every configuration runs ends by then.");
        }

        if (judged.RandomWindow is not null)
        {
            findings.Notice("With random_window, each seed runs other dates, so nothing is held out and there is no test of luck. "
                + "To keep both, give it under 'stress:'.");
        }
        else if (holdOut is { } date && judged is { HeldOut: 0, Periods: [_, ..] })
        {
            var outcome = judged.WindowsDiffer ? "the winner may have none held out" : "nothing is held out";
            findings.Notice($"hold_out is {Text.Of(date)}, and no period that every configuration runs ends after it, so {outcome}.");
        }

        if (judged.WindowsDiffer)
        {
            findings.Notice(judged.Periods is []
                ? "No period is run by every configuration, so they will not be ranked. To rank each window, give it a study of its own."
                : $"The configurations run over different dates, so they are compared on the {Text.Count(judged.Periods.Length, "period")} "
                    + $"that they share, from {Text.Of(judged.Periods[0].Start)} to {Text.Of(judged.Periods[^1].End)}.");
        }
    }

    public static void Add(IEnumerable<StrategySettings> configurations, int seeds, Findings findings)
    {
        int count = 0, fixedBySeed = 0;
        var (greatestRate, hasPlacebos) = (0.0, false);
        bool usesClock = false, usesOsqp = false, hasPublished = false, tunesPublished = false, hasShorts = false, tunesShorts = false;
        var isHardLimitOn = new SortedDictionary<string, bool>(StringComparer.Ordinal);
        foreach (var settings in configurations)
        {
            foreach (var hard in HardLimits.In(settings))
            {
                isHardLimitOn[hard.Name] = isHardLimitOn.GetValueOrDefault(hard.Name) || HardLimits.IsOn(hard, settings);
            }

            count++;
            greatestRate = Math.Max(greatestRate, RiskFreeRate.Rate.NumberIn(settings) ?? 0);
            fixedBySeed += settings.IsRandom ? 0 : 1;
            hasPlacebos |= settings.IsPlacebo;
            hasPublished |= settings.Method == Method.Published;
            usesClock |= settings is { Method: Method.Published, TimeLimit: not null };
            usesOsqp |= settings.QpSolver == QpSolverKind.Osqp;
            hasShorts |= Shorts.MostIn(settings) > 0;
            tunesShorts |= Shorts.MaxEach.IsOn(settings) || BorrowCost.Rate.NumberIn(settings) != 0;
            tunesPublished |= settings is not { Entering: EnteringRule.Best, Start: StartRule.Previous, StartLambda: null, TimeLimit: null };
        }

        if (seeds > 1 && fixedBySeed > 0 && !hasPlacebos)
        {
            var where = fixedBySeed == count ? "nothing in it is random" : $"nothing is random in {fixedBySeed:N0} of its {count:N0} configurations";
            findings.Notice($"The study has {seeds} seeds, but {where}, so every seed gives the same result. To test robustness, set alpha_noise or drop_assets.");
        }

        if (greatestRate >= RiskFreeRate.Implausible)
        {
            findings.Notice(
                $"risk_free_rate is {Text.Of(greatestRate)}, which means {greatestRate:0.#%} a year. "
                + $"For {Text.Of(greatestRate)}%, write {Text.Brief(greatestRate / 100)}.");
        }

        if (usesClock)
        {
            findings.Notice("time_limit stops the search by the clock, so these results are not reproducible.");
        }

        if (tunesPublished && !hasPublished)
        {
            findings.Notice("entering, start, start_lambda and time_limit apply only to method=published, and change nothing here.");
        }

        if (tunesShorts && !hasShorts)
        {
            findings.Notice("max_short_weight and borrow_cost change nothing while max_short is 0.");
        }

        foreach (var idle in isHardLimitOn.Where(limit => !limit.Value).Select(limit => limit.Key))
        {
            findings.Notice($"hard.{idle} changes nothing while {idle} is off.");
        }

        if (usesOsqp)
        {
            Rebalancer.RequireSolver(QpSolverKind.Osqp);
        }
    }
}
