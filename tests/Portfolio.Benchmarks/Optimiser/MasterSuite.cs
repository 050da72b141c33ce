using Portfolio.Core;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Osqp;
using Portfolio.Core.Optimisation.Published;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>The masters that each method solves on the reference cases, replayed in order through OSQP and HiGHS.</summary>
/// <remarks>Converting a master for a peer is not timed. OSQP keeps its set-up and last iterate within a rebalance, as ours does.</remarks>
internal static class MasterSuite
{
    public static void Run()
    {
        var problems = SharedData.Cases(SharedData.Sp500).Select(each => each.Problem).ToList();
        var library = TryLoadOsqp();
        Measure.Header("Masters of", "Count", "Ours, µs", "OSQP, µs", "HiGHS, µs", "Against the faster", "OSQP agrees", "HiGHS agrees");
        foreach (var method in Enum.GetValues<Method>())
        {
            Measure.WarmUp(() => Record(problems, method, keepsProblems: false));
            var ours = Measure.Median(Enumerable.Range(0, 7).Select(_ => Record(problems, method, keepsProblems: false).Seconds));
            var masters = Record(problems, method, keepsProblems: true).Masters;
            var osqp = library is null ? (Seconds: double.PositiveInfinity, Agreed: 0) : ReplayOsqp(masters, library);
            var highs = Highs.IsAvailable ? ReplayHighs(masters) : (Seconds: double.PositiveInfinity, Agreed: 0);
            Measure.Row(
                Choices.NameOf(method), $"{masters.Count:N0}", Each(ours), Each(osqp.Seconds), Each(highs.Seconds), $"{Math.Min(osqp.Seconds, highs.Seconds) / ours:F0}×",
                $"{100.0 * osqp.Agreed / masters.Count:F1}%", $"{100.0 * highs.Agreed / masters.Count:F1}%");

            string Each(double seconds) => double.IsFinite(seconds) ? $"{1e6 * seconds / masters.Count:N1}" : "absent";
        }
    }

    private static OsqpLibrary? TryLoadOsqp()
    {
        try
        {
            return OsqpLibrary.Shared;
        }
        catch (InputException absent)
        {
            Console.WriteLine($"Without OSQP: {absent.Message}\n");
            return null;
        }
    }

    private static MasterRecorder Record(List<RebalanceProblem> problems, Method method, bool keepsProblems)
    {
        var recorder = new MasterRecorder(keepsProblems);
        var (certified, published, budget) = (new CertifiedSearch(recorder), new PublishedSearch(recorder, TimeProvider.System), new SearchBudget(60, 60));
        problems.ForEach(problem => _ = method == Method.Certified ? certified.Run(problem.Plain, budget) : published.Run(problem.Plain, problem.Settings.Published, budget, seed: 1));
        return recorder;
    }

    private static (double Seconds, int Agreed) ReplayOsqp(List<RecordedMaster> masters, OsqpLibrary library)
    {
        IOsqpWorkspace? workspace = null;
        var result = Replay(masters, master =>
        {
            if (master.StartsAfresh)
            {
                workspace?.Dispose();
                workspace = OsqpSolver.SetUp(library, master.Sparse);
            }

            var status = workspace!.Solve(master.Sparse, master.MatricesChanged && !master.StartsAfresh, OsqpBudget.Endless);
            return (status, workspace.Primal.ToArray());
        });
        workspace?.Dispose();
        return result;
    }

    private static (double Seconds, int Agreed) ReplayHighs(List<RecordedMaster> masters)
    {
        using var highs = new Highs();
        return Replay(masters, master => highs.Solve(master.Model));
    }

    // Agreement is the same verdict, and every weight within 0.01%.
    private static (double Seconds, int Agreed) Replay(List<RecordedMaster> masters, Func<RecordedMaster, (QpStatus Status, double[] Values)> solve)
    {
        List<(QpStatus Status, double[] Values)> answers = [];
        var seconds = Measure.Seconds(() => answers = masters.ConvertAll(master => solve(master)));
        return (seconds, masters.Zip(answers).Count(pair => pair.First.Solution is { } ours
            ? pair.Second.Status == QpStatus.Optimal && ours.Zip(pair.Second.Values).All(weights => Math.Abs(weights.First - weights.Second) < 1e-4)
            : pair.Second.Status == QpStatus.Infeasible));
    }
}
