using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Markets;

/// <summary>What to generate.</summary>
/// <param name="Assets">The size of the universe on every date.</param>
/// <param name="Periods">Four-week periods. There is one more date.</param>
/// <param name="Seed">The same seed gives the same market.</param>
/// <param name="Skill">The correlation of alpha with the next period's specific return. At 0 alpha is noise of the usual size.</param>
internal sealed record MarketRecipe(int Assets = 500, int Periods = 130, long Seed = 1, double Skill = MarketRecipe.UsualSkill)
{
    public const double UsualSkill = 0.02;
}

/// <summary>A synthetic market whose returns are drawn from the same factor model that it reports as risk.</summary>
internal sealed class MarketGenerator
{
    public const double PeriodsPerYear = 13;

    private const double MarketVolatility = 0.16;
    private const double MarketPremium = 0.07;
    private const double SectorVolatility = 0.09;
    private const double SizeVolatility = 0.03;
    private const double SignalPersistence = 0.9;
    private const double ExitChance = 0.004;

    /// <summary>With entries and exits, more rows could take the market past the limit on asset ids.</summary>
    private const long MostRows = 6_000_000;

    private static readonly DateOnly FirstDate = new(2007, 1, 3);

    private static readonly string[] Sectors =
        ["Technology", "Financials", "Health Care", "Industrials", "Consumer Discretionary", "Consumer Staples", "Energy", "Materials", "Utilities", "Telecommunications"];

    private readonly MarketRecipe _recipe;
    private readonly List<Firm> _firms = [];
    private readonly List<double[]> _surprises = [];
    private SeededRandom _random;

    // Factor returns have their own stream, so that one seed is one history whatever the number of assets.
    private SeededRandom _economy;
    private int _listed;
    private double _turbulence;

    private MarketGenerator(MarketRecipe recipe) =>
        (_recipe, _random, _economy) = (recipe, new SeededRandom(recipe.Seed, RandomPurpose.GeneratedMarket), new SeededRandom(recipe.Seed, RandomPurpose.GeneratedFactors));

    /// <summary>The names of the factors, in order.</summary>
    public static IReadOnlyList<string> FactorNames { get; } = ["f01_market", "f02_size", .. Sectors.Select((name, i) => $"f{i + 3:00}_{name.Replace(' ', '_').ToLowerInvariant()}")];

    public static Market Generate(MarketRecipe recipe)
    {
        if (recipe.Assets is < 2 or > InputLimits.AssetsOnADate || recipe.Periods is < 1 or >= InputLimits.Dates || (long)recipe.Assets * recipe.Periods > MostRows)
        {
            throw new InputException($"A generated market may have 2 to {InputLimits.AssetsOnADate:N0} assets and 1 to {InputLimits.Dates - 1:N0} periods, whose product is {MostRows:N0} at most.");
        }

        var generator = new MarketGenerator(recipe);
        var (sections, returns) = (new List<CrossSection>(), new List<double[]>());
        for (var date = 0; date <= recipe.Periods; date++)
        {
            generator.List();
            sections.Add(generator.Describe(FirstDate.AddDays(28 * date)));
            if (date < recipe.Periods)
            {
                returns.Add(generator.Advance(sections[^1]));
            }
        }

        var market = new Market([.. Enumerable.Range(1, generator._listed).Select(number => $"S{number:0000000}")], [.. sections], [.. returns], MarketColumns.All);
        return market with { Source = new GeneratedColumns(market, recipe, generator._surprises).ToSource() };
    }

    // Files stay short, and hold exactly the numbers that are in memory.
    private static double Tidy(double value) => Math.Round(value, 7);

    private void List()
    {
        while (_firms.Count < _recipe.Assets)
        {
            var draw = _random.NextUniform();
            _firms.Add(new Firm(_listed++, Sector: (int)(Sectors.Length * draw * (0.6 + (0.4 * draw))), Beta: Math.Clamp(1 + (0.25 * _random.NextNormal()), 0.3, 2),
                Volatility: 0.24 * PortableMath.Exp(0.3 * _random.NextNormal()))
            {
                // The first firms have any size, and later ones join small.
                LogSize = _listed <= _recipe.Assets ? _random.NextNormal() : (0.5 * _random.NextNormal()) - 0.5,
                Signal = _random.NextNormal(),
            });
        }
    }

    // A firm's rank follows its returns, and its weight follows its rank, so the market stays as concentrated as a real index.
    private (double[] Weights, int[] Ranks) Capitalise()
    {
        var (weights, ranks) = (new double[Kernels.Pad(_firms.Count)], new int[_firms.Count]);
        foreach (var (rank, firm) in Enumerable.Range(0, _firms.Count).OrderByDescending(firm => _firms[firm].LogSize).Index())
        {
            (ranks[firm], weights[firm]) = (rank, 1 / (rank + (_firms.Count / 25.0) + 5));
        }

        double[] giants = _firms.Count >= 40 ? [0.064, 0.053] : [];
        var scale = (1 - giants.Sum()) / Enumerable.Range(0, _firms.Count).Where(firm => ranks[firm] >= giants.Length).Sum(firm => weights[firm]);
        for (var firm = 0; firm < _firms.Count; firm++)
        {
            weights[firm] = Math.Round(ranks[firm] < giants.Length ? giants[ranks[firm]] : scale * weights[firm], 12);
        }

        return (weights, ranks);
    }

    private CrossSection Describe(DateOnly date)
    {
        var (benchmark, ranks) = Capitalise();
        var (factors, specific, alpha) = (new Matrix(FactorNames.Count, _firms.Count), new double[benchmark.Length], new double[benchmark.Length]);
        var level = PortableMath.Exp(_turbulence);
        foreach (var (i, firm) in _firms.Index())
        {
            var smallness = ((ranks[i] + 0.5) / _firms.Count) - 0.5;
            var volatility = firm.Volatility * (1 + (0.4 * smallness)) * Math.Sqrt(level);
            factors[0, i] = Tidy(MarketVolatility * level * firm.Beta);
            factors[1, i] = Tidy(SizeVolatility * level * 3.5 * smallness);
            factors[2 + firm.Sector, i] = Tidy(SectorVolatility * level);
            specific[i] = Tidy(volatility * volatility);
            alpha[i] = Tidy((_recipe.Skill > 0 ? _recipe.Skill : MarketRecipe.UsualSkill) * firm.Signal * volatility / Math.Sqrt(PeriodsPerYear));
        }

        var (risk, beta) = (new FactorRisk(factors, specific), new double[benchmark.Length]);
        risk.Multiply(benchmark, beta);
        var variance = Kernels.Dot(beta, benchmark);
        return new CrossSection(
            date, [.. _firms.Select(firm => firm.Number)], Grouping.Of([.. _firms.Select(firm => Sectors[firm.Sector])]),
            Grouping.Of([.. ranks.Select(rank => $"{1 + (5 * rank / _firms.Count)}")]), Array.ConvertAll(beta, value => Tidy(value / variance)), alpha, benchmark, risk);
    }

    private double[] Advance(CrossSection section)
    {
        var (split, root) = (section.Risk.Split, Math.Sqrt(PeriodsPerYear));
        var returns = new double[section.Width];
        for (var factor = 0; factor < split.Factors.Rows; factor++)
        {
            Kernels.AddScaled(returns, _economy.NextNormal() / root, split.Factors[factor]);
        }

        _surprises.Add(new double[section.Count]);
        foreach (var (i, firm) in _firms.Index())
        {
            // The premium is the same for all, so that alpha is the only way to beat the benchmark.
            _surprises[^1][i] = _random.NextNormal();
            var surprise = (_recipe.Skill * firm.Signal) + (Math.Sqrt(1 - (_recipe.Skill * _recipe.Skill)) * _surprises[^1][i]);
            var own = surprise * Math.Sqrt(split.Diagonal[i]) / root;
            returns[i] = Tidy(Math.Max(-0.95, returns[i] + own + (MarketPremium / PeriodsPerYear)));
            firm.LogSize = (0.998 * firm.LogSize) + own;
            firm.Signal = (SignalPersistence * firm.Signal) + (Math.Sqrt(1 - (SignalPersistence * SignalPersistence)) * _random.NextNormal());
        }

        _turbulence = (0.9 * _turbulence) + (0.08 * _economy.NextNormal());
        _firms.RemoveAll(firm => _random.NextUniform() < ExitChance && firm.LogSize < 1.5);
        return returns[..section.Count];
    }

    private sealed record Firm(int Number, int Sector, double Beta, double Volatility)
    {
        public double LogSize { get; set; }

        public double Signal { get; set; }
    }
}
