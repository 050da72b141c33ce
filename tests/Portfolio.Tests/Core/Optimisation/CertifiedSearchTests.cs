using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Risk;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

public sealed class CertifiedSearchTests
{
    private static readonly SearchBudget Ample = new(2000, 2000);

    private readonly CertifiedSearch _search = new(new ActiveSetSolver());

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PortfolioAndBoundAgreeWithExhaustiveSearch(bool hasMandate)
    {
        Suite.OnlyIfFull();
        int exact = 0, proven = 0, impossible = 0, refuted = 0;
        Seeded.Cases(1500, random =>
        {
            var problem = hasMandate ? SmallMandates.Draw(random) : SmallProblems.Draw(random);
            var (truth, found) = (new ExhaustiveSearch(problem), _search.Run(problem.Plain, Ample));
            // The search's own bound, before anything could clip it to the objective.
            Assert.True(found.LowerBound <= truth.Best + 1e-10, $"The bound {found.LowerBound} is above the optimum {truth.Best}.");
            if (found.Best is { } best)
            {
                var model = new Definitions(problem);
                Assert.Empty(model.Broken(best));
                Assert.Equal(model.Objective(best), best.Objective, 1e-12);
                Assert.True(best.Objective < problem.Plain.ObjectiveCeiling);
                Assert.True(found.LowerBound <= best.Objective + 1e-8, $"The bound {found.LowerBound} is above its own portfolio's {best.Objective}.");
            }

            if (truth.IsExact && double.IsFinite(truth.Best))
            {
                Assert.Equal(truth.Best, found.Best?.Objective ?? double.NaN, problem.Settings.OptimalityTolerance + 1e-8);
                (exact, proven) = (exact + 1, proven + (truth.Best - found.LowerBound <= problem.Settings.OptimalityTolerance ? 1 : 0));
            }
            else if (truth.IsExact)
            {
                Assert.Null(found.Best);
                (impossible, refuted) = (impossible + 1, refuted + (found.IsProvenInfeasible ? 1 : 0));
            }
        });
        Assert.True(exact > 500 && proven >= 0.99 * exact, $"Proved {proven} of {exact} optima.");
        Assert.True(impossible > 100 && refuted >= 0.97 * impossible, $"Proved {refuted} of {impossible} infeasible.");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheBoundHoldsAtAnyPrices(bool hasMandate)
    {
        var (table, pricing) = (new AssetTable(), new Pricing());
        Seeded.Cases(300, random =>
        {
            var stated = hasMandate ? SmallMandates.Draw(random) : SmallProblems.Draw(random, mostAssets: 6);
            var (problem, optimum) = (stated.Plain, new ExhaustiveSearch(stated).Best);
            var relaxation = new Relaxation(pricing);
            table.Load(problem);
            pricing.Price(table, Lagrangian.RestingPrices(table));
            relaxation.Start(table, Lagrangian.RestingPrices(table), smoothing: 1e-4);
            for (var round = 0; round < 30; round++)
            {
                // Around the best prices is where a wrong term would show.
                Assert.True(relaxation.Advance(problem.ObjectiveCeiling) <= optimum + 1e-10);
                var spread = random.OneOf(1e-3, 0.1, 3);
                double[] prices = [.. relaxation.Prices.Select(price => (price * Math.Exp(random.Uniform(-spread, spread))) + random.Uniform(0, 0.01 * spread) * random.OneOf(-1, 0, 1))];
                Assert.True(pricing.Price(table, prices) <= optimum + 1e-10);
            }
        });
    }

    [Fact]
    public void AnEarlierProofRefutesOnlyWhatHasNoPortfolio()
    {
        var reused = 0;
        Seeded.Cases(400, random =>
        {
            var problem = random.OneOf(true, false) ? SmallMandates.Draw(random) : SmallProblems.Draw(random, mostAssets: 6);
            _search.Run(problem.Plain, new SearchBudget(InAll: 1, ToFindOne: 20));
            var proof = _search.Refutation;
            foreach (var looser in problem.LimitsOn.Where(_ => proof is not null).Select(limit => problem.With(limit.With(problem.Settings, null))))
            {
                if (_search.Run(looser.Plain, new SearchBudget(InAll: 1, ToFindOne: 1), proof) is { IsProvenInfeasible: true, Iterations: 0 })
                {
                    Assert.Equal(double.PositiveInfinity, new ExhaustiveSearch(looser).Best);
                    reused++;
                }
            }
        });
        Assert.True(reused > 100, $"Only {reused} proofs were reused.");
    }

    [Fact]
    public void ASectorThatNeedsOnlyASliverOfANameGetsOne()
    {
        var sections = MarketGenerator.Generate(new(300, 10)).Sections;
        Seeded.Cases(60, random =>
        {
            var section = random.OneOf(sections);
            var weights = section.Profile.TotalsOf(section.Sectors);
            var shunned = random.OneOf([.. Enumerable.Range(0, weights.Length).Where(sector => weights[sector] > 0.06)]);
            var settings = SettingText.Given("min_names=30 max_names=30 max_tracking_error=off")
                .Set("max_sector_active", weights[shunned] - Math.Pow(10, random.Uniform(-6, -3)));
            double[] alpha = [.. section.Alpha.Select((value, asset) => asset < section.Count && section.Sectors.GroupOf[asset] == shunned ? value - 0.02 : value)];
            Assert.NotNull(_search.Run(new RebalanceProblem(section, settings, Holdings.Cash, alpha).Plain, new SearchBudget(InAll: 1, ToFindOne: 20)).Best);
        });
    }

    [Fact]
    public void AFloorNearTheGreatestRiskIsStillReached()
    {
        // From the first starts, tracking error peaks at 0.0686.
        var settings = SettingText.Given("min_tracking_error=0.07");
        var problem = new RebalanceProblem(MarketGenerator.Generate(new(120, 30)).Sections[0], settings, Holdings.Cash);
        Assert.Empty(new Definitions(problem).Broken(_search.Run(problem.Plain, settings.SearchBudget).Best!));
    }

    [Fact]
    public void AFewAssetsUnderAFloorAreAlwaysProven() => Seeded.Cases(1000, random =>
    {
        var problem = random.OneOf(true, false) ? SmallMandates.Draw(random) : SmallProblems.Draw(random, mostAssets: 6);
        problem = problem.With(problem.Settings.Set("min_tracking_error", random.Uniform(0.05, 0.2)).Set("max_tracking_error=off"));
        var found = _search.Run(problem.Plain, Ample);
        Assert.True(found.IsProvenInfeasible || found.Best?.Objective - found.LowerBound <= problem.Settings.OptimalityTolerance);
    });

    [Fact]
    public void WhereTheFloorIsNotConvexItStaysCloseToScip()
    {
        Assert.SkipUnless(Scip.IsAvailable, "SCIP is packaged for Linux on x64 only.");
        int compared = 0, matched = 0;
        Seeded.Cases(200, random =>
        {
            var problem = SmallProblems.Draw(random, mostAssets: 6);
            problem = problem.With(problem.Settings.Set("min_tracking_error", random.Uniform(0.1, 0.2)).Set("max_tracking_error=off"));
            if (problem.Settings.Number("min_weight") is null || new ExhaustiveSearch(problem).IsExact || Scip.Solve(problem, TimeSpan.FromSeconds(5)).Portfolio is not { } theirs)
            {
                return;
            }

            // SCIP meets limits to 1e-6 in its own units.
            var (found, slack) = (_search.Run(problem.Plain, Ample), 1e-7 + (2 * problem.Settings.OptimalityTolerance));
            Assert.True(found.LowerBound <= theirs.Objective + slack, $"The bound {found.LowerBound} is above SCIP's portfolio {theirs.Objective}.");
            (compared, matched) = (compared + 1, matched + (found.Best?.Objective <= theirs.Objective + slack ? 1 : 0));
        });
        Assert.True(compared > 10 && matched == compared, $"Matched SCIP on {matched} of {compared}.");
    }

    [Fact]
    public void AMatrixThatIsNoFactorModelStillGetsAValidBound() => Seeded.Cases(12, random =>
    {
        var (count, days) = (60, random.OneOf(40, 80, 300));
        var section = SmallProblems.Section(random, count);
        var (covariance, shrinkage) = (new Matrix(count, count), random.OneOf(0, 0.01));
        for (var day = 0; day < days; day++)
        {
            var market = random.Uniform(-0.3, 0.3);
            double[] returns = [.. Enumerable.Range(0, count).Select(_ => market + random.Uniform(-0.4, 0.4))];
            for (var entry = 0; entry < count * count; entry++)
            {
                covariance[entry / count, entry % count] += ((returns[entry / count] * returns[entry % count]) + (entry / count == entry % count ? shrinkage : 0)) / days;
            }
        }

        var problem = new RebalanceProblem(section.WithRisk(new FullRisk(covariance)), Markets.Unlimited.Set($"lambda={random.OneOf(0.1, 3)} max_names=2 min_weight=0.05"), Holdings.Cash);
        var optimum = (from i in Enumerable.Range(0, count) from j in Enumerable.Range(0, i) select BestOfPair(problem, i, j)).Min();
        var found = _search.Run(problem.Plain, Ample);
        Assert.True(found.LowerBound <= optimum + 1e-10);
        // A singular matrix has no diagonal to split off, and its bound is too weak to guide the search every time.
        Assert.InRange(found.Best!.Objective, optimum - 1e-10, optimum + (days < count ? 0.1 * Math.Abs(optimum) : problem.Settings.OptimalityTolerance));
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MeetsTheReferenceCases(bool asFullMatrices)
    {
        Suite.OnlyIfFull();
        Assert.SkipUnless(SharedData.IsPresent, SharedData.Absent);
        foreach (var regime in SharedData.Cases(SharedData.Sp500).GroupBy(each => each.Regime))
        {
            var (distances, gaps) = (new List<double>(), new List<double>());
            foreach (var (_, _, given, bestKnown, published) in regime)
            {
                var problem = asFullMatrices ? new RebalanceProblem(given.Section.AsFullMatrix(), given.Settings, given.Holdings) : given;
                var found = _search.Run(problem.Plain, problem.Settings.SearchBudget);
                Assert.Empty(new Definitions(problem).Broken(found.Best!));
                Assert.True(found.LowerBound <= bestKnown + 1e-9 && found.Best!.Objective <= published);
                distances.Add(problem.Settings.ToBasisPoints(found.Best.Objective - bestKnown));
                gaps.Add(problem.Settings.ToBasisPoints(found.Best.Objective - found.LowerBound));
            }

            var isHard = regime.Key is "few-names" or "high-share";
            Assert.True(distances.Average() <= (isHard ? 0.1 : 0.02) && gaps.Average() <= (isHard ? 0.6 : 0.02), $"{regime.Key}: {distances.Average()} bp from best known, gap {gaps.Average()} bp.");
        }
    }

    [Theory]
    [InlineData("data/mandates", 26)]
    [InlineData("data/rules", 17)]
    public void MeetsTheReferenceMandates(string folder, int leastProven)
    {
        Assert.SkipUnless(SharedData.IsPresent, SharedData.Absent);
        Commands.Require("python3");
        var proven = 0;
        foreach (var (name, _, problem, bestKnown, _) in SharedData.Cases(SharedData.Enriched("--share", "0.22"), folder))
        {
            var found = _search.Run(problem.Plain, problem.Settings.SearchBudget);
            Assert.Empty(new Definitions(problem).Broken(found.Best!));
            Assert.True(found.LowerBound <= bestKnown + 1e-9 && problem.Settings.ToBasisPoints(found.Best!.Objective - bestKnown) <= 0.02, name);
            proven += found.Best.Objective - found.LowerBound <= problem.Settings.OptimalityTolerance ? 1 : 0;
        }

        Assert.True(proven >= leastProven, $"Only {proven} are proven.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void MatchesTheOrLibraryFrontier(int instance)
    {
        Assert.SkipUnless(SharedData.IsPresent, SharedData.Absent);
        var (section, frontier) = (OrLibrary.Instance(instance), OrLibrary.Frontier(instance));
        foreach (var lambda in OrLibrary.Lambdas())
        {
            var settings = Markets.Unlimited with { Lambda = lambda };
            var found = _search.Run(new RebalanceProblem(section, settings, Holdings.Cash).Plain, settings.SearchBudget);
            // The published frontier has 2,000 points to ten decimals, so its best may be a little above the true one.
            var published = frontier.Min(point => point.Variance - (lambda * point.Return));
            Assert.InRange(found.Best!.Objective, published - (5e-8 * (1 + lambda)), published + settings.OptimalityTolerance);
            Assert.True(found.Best.Objective - found.LowerBound <= settings.OptimalityTolerance);
        }
    }

    // The objective is a parabola in the split between two assets, or all is in one.
    private static double BestOfPair(RebalanceProblem problem, int i, int j)
    {
        double At(double share) => Allocation.Of(problem.Plain, [i, j], [share, 1 - share]).Objective;
        double low = At(0.25), middle = At(0.5), high = At(0.75);
        return Math.Min(Math.Min(At(0), At(1)), At(Math.Clamp(0.5 - (0.125 * (high - low) / (high - (2 * middle) + low)), 0.05, 0.95)));
    }
}
