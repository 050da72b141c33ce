using Portfolio.Core.Optimisation.Qp;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

public sealed class ActiveSetSolverTests
{
    [Fact]
    public void EveryColdAndWarmSolveEndsWithACertificate()
    {
        var (solver, outcomes) = (new ActiveSetSolver(), new List<QpStatus>());
        Seeded.Cases(600, random =>
        {
            var qp = new RandomQp(random, solver);
            for (var change = 0; change < 8; change++, qp.Change())
            {
                outcomes.Add(solver.Solve());
                Assert.NotEqual(QpStatus.Stalled, outcomes[^1]);
                (outcomes[^1] == QpStatus.Optimal ? AssertOptimalityConditions : (Action<RandomQp, double[], double[]>)AssertFarkasCertificate)(qp, solver.Values.ToArray(), solver.Multipliers.ToArray());
            }
        });
        Assert.InRange(outcomes.Count(status => status == QpStatus.Optimal) / (double)outcomes.Count, 0.4, 0.9);
    }

    [Fact]
    public void AgreesWithHighs()
    {
        Assert.SkipUnless(Highs.IsAvailable, "HiGHS is packaged for Linux on x64 only.");
        using var highs = new Highs();
        var (solver, tried, agreed) = (new ActiveSetSolver(), 0, 0);
        Seeded.Cases(200, random =>
        {
            var qp = new RandomQp(random, solver);
            for (var change = 0; change < 3; change++, qp.Change())
            {
                var ours = solver.Solve();
                var (theirs, values) = highs.Solve(Highs.Model.Of(qp.Problem));
                tried++;
                if (theirs == QpStatus.Stalled)
                {
                    continue;
                }

                Assert.Equal(theirs, ours);
                // HiGHS regularises Q and now and then stops short, so it may be worse. It may never be better.
                var excess = ours == QpStatus.Optimal ? qp.Objective(values) - qp.Objective(solver.Values.ToArray()) : 0;
                Assert.True(excess > -1e-7, $"HiGHS is better by {-excess}.");
                agreed += excess < 1e-7 ? 1 : 0;
            }
        });
        Assert.True(agreed > 0.9 * tried, $"HiGHS confirmed only {agreed} of {tried}.");
    }

    [Fact]
    public void SolvingAllocatesNothing()
    {
        var solver = new ActiveSetSolver();
        Seeded.Cases(20, random =>
        {
            var qp = new RandomQp(random, solver);
            solver.Solve();
            qp.Change();
            solver.RowsChanged();
            var before = GC.GetAllocatedBytesForCurrentThread();
            solver.Solve();
            solver.ReducibleRisk();
            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        });
    }

    [Fact]
    public void AWarmStartTakesFewerStepsThanAColdOne()
    {
        var (solver, cold, warm) = (new ActiveSetSolver(), 0, 0);
        Seeded.Cases(100, random =>
        {
            var qp = new RandomQp(random, solver);
            solver.Solve();
            var steps = solver.Steps;
            qp.Problem.RiskWeight *= 1.1;
            solver.Solve();
            (cold, warm) = (cold + steps, warm + solver.Steps - steps);
        });
        Assert.True(warm < cold / 5, $"{warm} warm steps against {cold} cold ones.");
    }

    private static void AssertOptimalityConditions(RandomQp qp, double[] x, double[] multipliers)
    {
        var (problem, tolerance) = (qp.Problem, 1e-9 * Math.Max(1, multipliers.Max(Math.Abs)));
        foreach (var (row, multiplier) in multipliers.Index())
        {
            var activity = qp.Activity(row, x);
            Assert.InRange(activity, problem.RowLower[row] - 1e-8, problem.RowUpper[row] + 1e-8);
            Assert.True(Math.Abs(multiplier) <= tolerance || Math.Abs(activity - (multiplier > 0 ? problem.RowUpper[row] : problem.RowLower[row])) <= 1e-8, $"Row {row} is slack and has a multiplier.");
        }

        foreach (var slot in qp.Slots())
        {
            var (variable, slope) = (problem[slot], qp.Gradient(slot, x) + RowSlope(qp, slot, multipliers));
            var kinkPrice = variable.Toll + (problem.KinkRow >= 0 ? multipliers[problem.KinkRow] : 0);
            Assert.InRange(x[slot], variable.Lower, variable.Upper);
            Assert.True(x[slot] > variable.Upper - 1e-12 || slope + (x[slot] > variable.Kink - 1e-12 ? kinkPrice : -kinkPrice) >= -tolerance, $"Raising slot {slot} would help.");
            Assert.True(x[slot] < variable.Lower + 1e-12 || slope + (x[slot] > variable.Kink + 1e-12 ? kinkPrice : -kinkPrice) <= tolerance, $"Lowering slot {slot} would help.");
        }
    }

    // Over all of the box, the rows weighted by their multipliers exceed their limits.
    private static void AssertFarkasCertificate(RandomQp qp, double[] x, double[] multipliers)
    {
        var (problem, largest) = (qp.Problem, multipliers.Max(Math.Abs));
        double[] weights = [.. multipliers.Select(value => Math.Abs(value) > 1e-9 * largest ? value / largest : 0)];
        var kinkWeight = problem.KinkRow >= 0 ? weights[problem.KinkRow] : 0;
        var least = qp.Slots().Sum(slot => new[] { problem[slot].Lower, problem[slot].Upper, Math.Clamp(problem[slot].Kink, problem[slot].Lower, problem[slot].Upper) }
            .Min(value => (RowSlope(qp, slot, weights) * value) + (kinkWeight * Math.Abs(value - problem[slot].Kink))));
        var allowed = weights.Select((weight, row) => weight == 0 ? 0 : weight * (weight > 0 ? problem.RowUpper[row] : problem.RowLower[row])).Sum();
        Assert.True(least > allowed, $"The multipliers prove nothing: {least} against {allowed}, at x summing to {x.Sum()}.");
    }

    private static double RowSlope(RandomQp qp, int slot, double[] multipliers) => multipliers.Select((multiplier, row) => multiplier * qp.Problem.Rows[row, slot]).Sum();
}
