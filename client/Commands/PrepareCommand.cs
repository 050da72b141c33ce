using System.CommandLine;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Preparation;
using Portfolio.Core.Preparation.PriceSignals;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Commands;

internal sealed class PrepareCommand : Command
{
    private readonly Streams _streams;
    private readonly Option<string> _prices = Flags.Text(
        "--prices", "FILE", "Adjusted prices, wide or long or as a vendor gives them: a file, a folder or an archive.");
    private readonly Option<string> _returns = Flags.Text(
        "--returns", "FILE", "Total returns, each dated at its end, in place of --prices.");
    private readonly Option<bool> _percent = Flags.Switch("--percent", "Says that those returns are percents, though they have no sign.");
    private readonly Option<string> _corrections = Flags.Text("--corrections", "FILE",
        "asset, action, date or from and to, and value: prices to exclude, set, scale, split, rename, delist or accept.");
    private readonly Option<string> _assets = Flags.Text("--assets", "FILE", "asset, with sector, or market_cap and market_cap_date, or all three. Other columns go into the universe.");
    private readonly Option<string> _caps = Flags.Text("--caps", "FILE", "Market caps as a series, wide or long.");
    private readonly Option<string> _membership = Flags.Text("--membership", "FILE", "asset, from and to: when each was in the index.");
    private readonly Option<string> _benchmark = Flags.Text("--benchmark", "FILE", "Benchmark weights, wide or long. Default: by market cap, or else equal.");
    private readonly Option<string> _alpha = Flags.Text(
        "--alpha", "KIND|FILE", "A signal as for --signal, or your own alphas as returns a period, wide or long. Default: momentum.");

    private readonly Option<bool> _alphaScores = Flags.Switch("--alpha-scores", "Says that your alphas are scores, to be scaled to returns.");
    private readonly Option<string[]> _columns = Flags.Repeated(
        "--column", "NAME=FILE", "Adds a dated panel to the universe, wide or long: a signal, volume, spreads or flags.");

    private readonly Option<string[]> _signals = Flags.Repeated(
        "--signal", "NAME=KIND[:MONTHS[:SKIP]]",
        "Adds a column that is scaled as alpha is: momentum, reversal, low-volatility or residual-momentum.");

    private readonly Option<string[]> _scores = Flags.Repeated("--scores", "NAME=FILE", "The same from your own scores, wide or long.");

    private readonly Option<string> _start = Flags.Text("--start", "DATE", "The first rebalance. Default: once the window is full.");
    private readonly Option<string> _end = Flags.Text("--end", "DATE", "No date is later. Default: the last price date.");
    private readonly Option<string> _every = Flags.Text("--every", "28d", "The spacing of rebalances, in days, weeks or months: 28d, 4w, 1m. Default: 28d, or the prices' own spacing if that is longer.");
    private readonly Option<string> _tradeLag = Flags.Text(
        "--trade-lag", "N", "Decides on a date's data, and trades N price dates later. Default: 0.");
    private readonly Option<string> _longestHalt = Flags.Text(
        "--longest-halt", "12m", "How long a stock with no price is frozen before it counts as delisted. Default: 12m.");
    private readonly Option<string> _delistingReturn = Flags.Text(
        "--delisting-return", "R",
        "Says that a stock whose prices stop for good was delisted then, and earns this on its last price, such as -0.3 or 0.");

    private readonly Option<string> _risk = Flags.Text("--risk", "pca|fundamental|ledoit-wolf", "The risk model. Default: pca.");
    private readonly Option<string[]> _teamFactors = Flags.Repeated(
        "--factor", "COLUMN[:groups]", "Adds a column of numbers or groups to the fundamental model's factors.");

    private readonly Option<string> _factors = Flags.Text(
        "--factors", "N", "Principal components. Default: 12, or 8 of the fundamental model's residuals.");

    private readonly Option<string> _window = Flags.Text("--window", "N", "Price dates in the risk window. Default: two years', and at least 60.");
    private readonly Option<string> _halfLife = Flags.Text(
        "--half-life", "N", "Weights the window exponentially, in price dates. Default: off, or 90 daily ones for the fundamental model.");

    private readonly Option<string> _minHistory = Flags.Text("--min-history", "N", "Returns that a stock needs to be in the universe. Default: a quarter of a year's.");
    private readonly Option<string> _out = Flags.Text("--out", "DIR", "Where to write the data set.", isRequired: true);
    private readonly Option<bool> _overwrite = Flags.Switch("--overwrite", "Replaces a data set that is already there.");
    private readonly ReadingArguments _reading = new();

    public PrepareCommand(Streams streams)
        : base("prepare", "Builds a data set from prices or returns.")
    {
        _streams = streams;
        this.AddAll([_prices, _returns, _percent, _corrections, _assets, _caps, _membership, _benchmark, _alpha, _alphaScores, _columns]);
        this.AddAll(
            [_signals, _scores, _start, _end, _every, _tradeLag, _longestHalt, _delistingReturn, _risk, _teamFactors, _factors,
            _window, _halfLife, _minHistory, _out, _overwrite, .. _reading.ForAnyFile]);
        this.SetStoppableAction(Run);
    }

    // A signal's name stays one, even beside a folder of that name.
    private static bool IsFolderOfAlphas(string text) =>
        Directory.Exists(text) && !Enum.GetValues<SignalKind>()
            .Any(kind => Text.Normalise(Choices.NameOf(kind)) == Text.Normalise(text) && !text.Contains('/'));

    private int Run(ParseResult parsed)
    {
        var (reading, findings, folder) = (_reading.Read(parsed), new Findings(), parsed.GetRequiredValue(_out));
        var recipe = ReadRecipe(parsed, reading.DateOrder);
        var market = findings.Attempt(() => Preparer.Prepare(recipe, reading, findings));
        _streams.Report(findings);
        DataSetWriter.Write(market!, market!.Source!.Estimated!.Names, folder, parsed.GetValue(_overwrite));
        if (findings.Flaws.Count > 0)
        {
            _streams.Status(
                $"Every warning is in {Path.Combine(folder, QualityFile.Name)}. To correct, exclude or accept a price, use --corrections.");
        }

        var sections = market.Sections;
        _streams.Out.WriteLine(
            $"Wrote {Text.Count(sections.Length, "date")} from {Text.Of(sections[0].Date)} to {Text.Of(sections[^1].Date)}, with {sections.Min(each => each.Count):N0} to {sections.Max(each => each.Count):N0} assets, to {folder}");
        return ExitCode.Success;
    }

    private Recipe ReadRecipe(ParseResult parsed, DateOrder? order)
    {
        var (prices, returns) = (parsed.GetValue(_prices), parsed.GetValue(_returns));
        if ((prices is null) == (returns is null) || (returns is null && parsed.GetValue(_percent)))
        {
            throw new InputException(
                "Give either --prices FILE, or --returns FILE with or without --percent. See 'portfolio prepare --help'.");
        }

        var (usual, alpha) = (new Recipe { Prices = prices ?? returns! }, parsed.GetValue(_alpha));
        var isAlphaFile = alpha is not null && (File.Exists(alpha) || Path.HasExtension(alpha) || IsFolderOfAlphas(alpha));
        var (risk, names) = (parsed.Choice<RiskEstimator>(_risk) ?? usual.Risk, new NamedArguments(parsed));
        if (risk != RiskEstimator.Fundamental && parsed.GetValue(_teamFactors) is [var factor, ..])
        {
            throw new InputException($"--factor {factor} needs --risk fundamental. For a number of principal components, write --factors.");
        }

        return usual with
        {
            PricesAreReturns = returns is not null,
            ReturnsArePercents = parsed.GetValue(_percent),
            Corrections = parsed.GetValue(_corrections),
            Assets = parsed.GetValue(_assets),
            Caps = parsed.GetValue(_caps),
            Membership = parsed.GetValue(_membership),
            Benchmark = parsed.GetValue(_benchmark),
            Alphas = isAlphaFile ? alpha : null,
            AlphasAreScores = parsed.GetValue(_alphaScores),
            Signal = isAlphaFile || alpha is null ? usual.Signal : PriceSignal.Parse(_alpha.Name, alpha),
            Columns = names.Of(_columns, "value=scores.csv"),
            Signals = names.Of(_signals, "fast=momentum:6:1")
                .ConvertAll(each => (each.Name, PriceSignal.Parse($"{_signals.Name} {each.Name}", each.Value))),
            Scores = names.Of(_scores, "value=scores.csv"),
            Start = Date(_start),
            End = Date(_end),
            Every = parsed.GetValue(_every) is { } every ? Interval.Parse(_every.Name, every) : null,
            TradeLag = parsed.Whole(_tradeLag, 0, InputLimits.Dates) ?? 0,
            LongestHalt = parsed.GetValue(_longestHalt) is { } halt ? Interval.Parse(_longestHalt.Name, halt) : usual.LongestHalt,
            DelistingReturn = parsed.Number(_delistingReturn, new NumberRange(-1, 1)),
            Risk = risk,
            Factors = parsed.Whole(_factors, risk == RiskEstimator.Fundamental ? 0 : 1, InputLimits.Factors),
            TeamFactors = parsed.GetValue(_teamFactors) ?? [],
            Window = parsed.Whole(_window, 2, InputLimits.Dates),
            HalfLife = parsed.GetValue(_halfLife) is null ? null
                : parsed.Number(_halfLife, new NumberRange(1, 1e6, MayBeOff: true)) ?? double.PositiveInfinity,
            MinHistory = parsed.Whole(_minHistory, 2, InputLimits.Dates),
        };

        DateOnly? Date(Option<string> option) => parsed.GetValue(option) is { } text ? DateText.ReadArgument(option.Name, text, order) : null;
    }
}
