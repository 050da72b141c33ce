using CsCheck;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Master.Dual;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

public sealed class DualMasterTests
{
    [Fact]
    public void ItAgreesWithTheDenseMasterOnAnyCandidates()
    {
        var outcomes = new List<BandOutcome>();
        Seeded.Cases(3000, random =>
        {
            var problem = SmallMandates.Draw(random, mostAssets: 30).Plain;
            if (DualMaster.CanTake(problem) && !problem.IsContradictory)
            {
                outcomes.Add(Compare(problem, AnyCandidates(random, problem)));
            }
        });
        var solved = outcomes.Count(outcome => outcome == BandOutcome.InBand);
        Assert.True(solved > 100 && outcomes.Count(outcome => outcome == BandOutcome.Infeasible) > 100, $"It solved {solved}.");
    }

    [Fact]
    public void ItSolvesMastersOfHundredsOfNamesWithoutHelp() => Seeded.Cases(10, random =>
    {
        var settings = SettingText.Given(
            $"lambda={random.OneOf(0.3, 3)} min_names=off max_names=off min_weight=off min_active_share=off min_tracking_error=off "
            + $"max_tracking_error={random.OneOf(0.01, 0.05)} max_sector_active=0.01 max_active_weight=0.01 half_spread=spread "
            + $"fund_size=1e9 impact={random.OneOf(0, 0.5)} max_turnover={random.OneOf("off", "0.1")}");
        var section = MarketGenerator.Generate(new MarketRecipe(200, 1, random.Between(1, 1000))).For(settings).Sections[0];
        var problem = new RebalanceProblem(section, settings, new Holdings(section.Assets, section.Benchmark[..section.Count]));
        var everything = new Candidates();
        Array.ForEach([.. Enumerable.Range(0, section.Count)], asset => everything.Add(Candidate.Near(problem.Plain, asset, 0)));
        Assert.Equal(BandOutcome.InBand, Compare(problem.Plain, everything));
        Assert.Equal(RebalanceStatus.Optimal, new Rebalancer().Run(problem, seed: 1).Status);
    });

    private static Candidates AnyCandidates(PCG random, Problem problem)
    {
        var candidates = new Candidates();
        foreach (var asset in Enumerable.Range(0, problem.Section.Count).Where(problem.Pieces.MayHold))
        {
            if (problem.Pieces.MustHold(asset) || random.Chance(0.6))
            {
                candidates.Add(Candidate.Near(problem, asset, random.Uniform(-0.02, 0.2)));
            }
        }

        return candidates;
    }

    private static BandOutcome Compare(Problem problem, Candidates candidates)
    {
        var (dense, dual) = (new RestrictedQp(new ActiveSetSolver()), new DualMaster());
        dense.Start(problem, chargesTrading: true);
        dual.Start(problem);
        dense.MoveTo(candidates);
        dual.MoveTo(candidates);
        var (expected, outcome) = (dense.SolveInBand(double.PositiveInfinity), dual.SolveInBand(double.PositiveInfinity));
        if (outcome != BandOutcome.Stalled)
        {
            Assert.Equal(expected, outcome);
        }

        if (outcome == BandOutcome.InBand)
        {
            Assert.Equal(dense.LinearCost() + dense.Risk, dual.LinearCost() + dual.Risk, 1e-8);
            Assert.Equal(Allocation.Of(problem, dual.Assets, dual.Weights).Measures.TrackingError, Math.Sqrt(Math.Max(dual.Risk, 0)), 1e-7);
        }

        return outcome;
    }
}
