using System.CommandLine;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Preparation;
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
    private readonly Option<string> _alpha = Flags.Text("--alpha", "momentum|reversal|low-volatility|FILE", "A signal, or your own alphas as returns a period, wide or long. Default: momentum.");
    private readonly Option<bool> _alphaScores = Flags.Switch("--alpha-scores", "Says that your alphas are scores, to be scaled to returns.");
    private readonly Option<string[]> _columns = new("--column")
    {
        HelpName = "NAME=FILE",
        Description = "Adds a dated panel to the universe, wide or long: a signal, volume, spreads or flags. Repeat it for more.",
    };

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

    private readonly Option<string> _risk = Flags.Text("--risk", "pca|ledoit-wolf", "The risk model. Default: pca.");
    private readonly Option<string> _factors = Flags.Text("--factors", "N", "Principal components. Default: 12.");
    private readonly Option<string> _window = Flags.Text("--window", "N", "Price dates in the risk window. Default: two years', and at least 60.");
    private readonly Option<string> _halfLife = Flags.Text("--half-life", "N", "Weights the window exponentially, in price dates. Default: equal weights.");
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
            [_start, _end, _every, _tradeLag, _longestHalt, _delistingReturn, _risk, _factors,
            _window, _halfLife, _minHistory, _out, _overwrite, .. _reading.ForAnyFile]);
        this.SetStoppableAction(Run);
    }

    private static List<(string Name, string Path)> NamedFiles(string[] arguments)
    {
        var seen = new HashSet<string>();
        return [.. arguments.Select(argument => argument.Split('=', 2, StringSplitOptions.TrimEntries) switch
        {
            [var name, _] when CarriedColumns.IsReserved(name) => throw Problem(argument, $"the universe has its own {name}. Choose another name."),
            [var name, _] when !seen.Add(Text.Normalise(name)) => throw Problem(argument, $"{name} is given twice."),
            [[var first, ..] name, { Length: > 0 } path] when char.IsLetter(first) => (name, path),
            _ => throw Problem(argument, "write it as NAME=FILE, such as value=scores.csv, with a name that starts with a letter."),
        })];

        static InputException Problem(string argument, string cause) => new InputException(cause).At($"--column {argument}");
    }

    // A signal's name stays one, even beside a folder of that name.
    private static bool IsFolderOfAlphas(string text) =>
        Directory.Exists(text) && !Enum.GetValues<Signal>()
            .Any(signal => Text.Normalise(Choices.NameOf(signal)) == Text.Normalise(text) && !text.Contains('/'));

    private int Run(ParseResult parsed)
    {
        var (reading, findings, folder) = (_reading.Read(parsed), new Findings(), parsed.GetRequiredValue(_out));
        var recipe = ReadRecipe(parsed, reading.DateOrder);
        var market = findings.Attempt(() => Preparer.Prepare(recipe, reading, findings));
        _streams.Report(findings);
        DataSetWriter.Write(market!, [.. Enumerable.Range(1, recipe.Factors).Select(number => $"pc{number:000}")], folder, parsed.GetValue(_overwrite));
        if (findings.Flaws.Count > 0)
        {
            _streams.Status(
                $"Every warning is in {Path.Combine(folder, QualityFile.Name)}. To correct, exclude or accept a price, use --corrections.");
        }

        var sections = market!.Sections;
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
            Signal = (isAlphaFile ? null : parsed.Choice<Signal>(_alpha)) ?? usual.Signal,
            Columns = NamedFiles(parsed.GetValue(_columns) ?? []),
            Start = Date(_start),
            End = Date(_end),
            Every = parsed.GetValue(_every) is { } every ? Interval.Parse(_every.Name, every) : null,
            TradeLag = parsed.Whole(_tradeLag, 0, InputLimits.Dates) ?? 0,
            LongestHalt = parsed.GetValue(_longestHalt) is { } halt ? Interval.Parse(_longestHalt.Name, halt) : usual.LongestHalt,
            DelistingReturn = parsed.Number(_delistingReturn, new NumberRange(-1, 1)),
            Risk = parsed.Choice<RiskEstimator>(_risk) ?? usual.Risk,
            Factors = parsed.Whole(_factors, 1, InputLimits.Factors) ?? usual.Factors,
            Window = parsed.Whole(_window, 2, InputLimits.Dates),
            HalfLife = parsed.Number(_halfLife, new NumberRange(1, 1e6, MayBeOff: true)),
            MinHistory = parsed.Whole(_minHistory, 2, InputLimits.Dates),
        };

        DateOnly? Date(Option<string> option) => parsed.GetValue(option) is { } text ? DateText.ReadArgument(option.Name, text, order) : null;
    }
}
