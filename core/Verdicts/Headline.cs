using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>A study in one sentence: its outcome, and then the worst news.</summary>
internal sealed class Headline(StudyResults results, StudyOutcome outcome)
{
    private readonly StudyOutline _study = results.Study;
    private readonly Wording _words = new(results);

    private ConfigurationResult Best => results.Best!;

    public string Sentence() => $"{Opening()}: {(results.Best is null ? WhyNoWinner() : OnTheWinner())}{OnItsSignal()}.";

    private string OnItsSignal() => results.Winner?.SuspectSignal is null ? "" : "; its signal is too good to be true, and may look ahead";

    private string Opening() => outcome switch
    {
        StudyOutcome.NoVerdict when _study.IsPartial =>
            $"No verdict yet, with {_study.Ended:N0} of {Text.Count(_study.Scenarios, "scenario")} ended",
        StudyOutcome.NoVerdict => "No verdict",
        StudyOutcome.CouldBeLuck => "Could be luck",
        StudyOutcome.Significant when Best.LaterFailure is not null => "Significant, but failed later",
        StudyOutcome.Significant when _study.IsHoldOutSpent => "Significant, but its held-out years were already spent",
        StudyOutcome.Significant => "Significant",
        StudyOutcome.HeldUp => "Held up",
        _ => "Did not hold",
    };

    private string WhyNoWinner()
    {
        var failures = results.Configurations.Select(each => each.Failure).OfType<SeedFailure>().ToList();
        var failed = failures.Sum(failure => failure.Seeds);
        if (results.Configurations.All(each => each.Seeds.Completed == 0))
        {
            return failures.MinBy(failure => failure.Date) switch
            {
                null => "no scenario has completed, so there is nothing to rank",
                var only when failed == 1 => $"on {Text.Of(only.Date)} the backtest failed ({only.AsClause})",
                var first => $"all {failed:N0} backtests failed, the first on {Text.Of(first.Date)} ({first.AsClause})",
            };
        }

        if (_study.Judged.Periods is [])
        {
            return "the configurations run over different dates and share no period, so they are not ranked";
        }

        return results.Configurations.Any(each => each.IsTrial && each.Seeds.Completed > 0)
            ? $"no configuration has a {_study.Plan.RankBy.Name()}, so there is nothing to rank"
            : "only placebos have completed, so there is nothing to rank";
    }

    private string OnTheWinner()
    {
        if (Best.LaterFailure is { } failure)
        {
            return OnFailure(failure);
        }

        if (Best.HeldOut is { BeatItsBenchmark: false } lost)
        {
            return $"in the {HeldOutPeriods(lost)} {_words.Subject} {_words.Against(lost.ExcessReturn)} a year after costs, "
                + $"where before them it {_words.Against(Best.ExcessReturn)}";
        }

        if (results.Capacity is { } capacity)
        {
            var others = _study.Sweep.Shown(Best.Number).Where(pair => pair.Key != Liquidity.FundSize.Name);
            var chosen = capacity.IsWholeStudy ? "" : $"with the best other settings, {new SettingValues(others)}, ";
            return chosen + OnCapacity(capacity);
        }

        if (Best.HeldOut is { } held && outcome == StudyOutcome.HeldUp)
        {
            return $"{Introduced()} {_words.Against(held.ExcessReturn)} a year after costs in the {HeldOutPeriods(held)}, "
                + $"and before them {_words.Against(Best.ExcessReturn)}{OnOwnEvidence()}";
        }

        return $"{Introduced()} {_words.Against(Best.ExcessReturn)} a year after costs{Span()}{OnLuck()}";
    }

    private static string HeldOutPeriods(HeldOut later) => Text.Count(later.Periods, "held-out period");

    private static string OnCapacity(Capacity capacity)
    {
        if (capacity.Points.TrueForAll(point => point.HeldOut is null))
        {
            return Wording.Of(capacity);
        }

        var lost = capacity.Points.FindAll(point => point.DidNotHold);
        var later = lost is [var smallest, ..]
            ? $"{lost.Count:N0} of {capacity.Points.Count:N0} sizes lost or failed, the smallest at {Wording.Money(smallest.FundSize)}"
            : "every size was ahead";
        return $"in the held-out periods {later}; before them {Wording.Of(capacity)}";
    }

    private string OnFailure(SeedFailure failure)
    {
        var when = Best.HeldOut?.From <= failure.Date ? "in the held-out periods" : "after the judged periods";
        var seeds = Best.Seeds.Completed == 1 ? ""
            : $", as {failure.Seeds:N0} of the {Best.Seeds.Completed:N0} seeds still running did";
        return $"on {Text.Of(failure.Date)}, {when}, {_words.Subject} failed ({failure.AsClause}){seeds}";
    }

    private string Introduced()
    {
        var trials = results.Evidence!.Trials;
        if (trials == 1)
        {
            return _words.Subject;
        }

        var completed = results.Configurations.Count(each => each.IsTrial && each.Seeds.Completed > 0);
        var (label, metric) = (_study.Sweep.Label(Best.Number), _study.Plan.RankBy switch
        {
            RankBy.NetInformationRatio => " by information ratio",
            RankBy.NetSharpe => " by Sharpe ratio",
            _ => "",
        });
        return completed == trials
            ? $"the best of {trials:N0} configurations{metric}, {label},"
            : $"{trials - completed:N0} of {trials:N0} configurations failed, and the best of the rest{metric}, {label},";
    }

    private string Span()
    {
        if (_study.Judged is not { AreAll: false, Periods: [var first, ..] periods })
        {
            return "";
        }

        var windows = _study.Judged.RandomWindow is { } length ? $" in random windows of {length:N0} periods" : "";
        return $"{windows} from {Text.Of(first.Start)} to {Text.Of(periods[^1].End)}";
    }

    private string OnLuck()
    {
        if (_study.IsPartial)
        {
            return ", which may change";
        }

        if (_study.Judged.RandomWindow is not null)
        {
            return ", but windows that overlap cannot tell whether that is luck";
        }

        if (results.Evidence!.Luck is null)
        {
            return $", but under {LuckTest.LeastPeriods} periods cannot tell whether that is luck";
        }

        if (results.IsSignificant)
        {
            var unconfirmed = _study.IsSealed ? ", and the hold-out is still sealed" : ", though nothing was held out to confirm it";
            return OnOwnEvidence() is [_, ..] doubt ? doubt : unconfirmed;
        }

        if (Best.ExcessReturn is not > 0)
        {
            return ", so there is no evidence of skill";
        }

        return Best.Seeds.Failed > 0
            ? ", but that leaves out its seeds that failed"
            : $", but luck alone does as well in {Wording.Chance(Best.PValue!.Value)} of histories";
    }

    private string OnOwnEvidence() => Best.PValue < Estimate.Significance ? "" : ", but the evidence of skill is for another configuration";
}
