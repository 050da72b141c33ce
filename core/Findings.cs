using System.Text.RegularExpressions;

namespace Portfolio.Core;

/// <summary>Collects what is wrong or odd in the input, so that the user hears of it all at once.</summary>
internal sealed partial class Findings
{
    /// <summary>A wrong column gives an error on every line. Past this many of a kind they are only counted.</summary>
    private const int MostOfAKind = 10;

    private const int LinesOfFlaws = 16;

    private readonly List<Flaw> _flaws = [];
    private readonly List<string> _layouts = [];
    private readonly List<(bool IsError, string Kind, string Message)> _kept = [];
    private readonly Dictionary<(bool IsError, string Kind), int> _counts = [];
    private InputException? _thrown;

    /// <summary>What is odd on a later date is not told, since it may quote a return. Errors still are.</summary>
    public DateOnly? Seal { get; set; }

    public int ErrorCount { get; private set; }

    public int NoticeCount => _counts.Where(pair => !pair.Key.IsError).Sum(pair => pair.Value) + _flaws.Distinct().Count();

    public IReadOnlyList<string> Errors => Messages(isError: true);

    /// <summary>With the worst few flaws.</summary>
    public IReadOnlyList<string> Notices => [.. Notes, .. Flaw.Digest(_flaws, LinesOfFlaws)];

    /// <summary>The notices that are no flaws.</summary>
    public IReadOnlyList<string> Notes => Messages(isError: false);

    public IReadOnlyList<Flaw> Flaws => _flaws;

    /// <summary>What each file was taken to be, where it was no plain table.</summary>
    public IReadOnlyList<string> Layouts => _layouts;

    /// <summary>The numbers of a study's configurations whose own settings cannot hold together.</summary>
    public List<int> RefusedConfigurations { get; } = [];

    /// <param name="message">The place and the cause.</param>
    /// <param name="kind">What repeats of this error share; the message itself by default.</param>
    public void Error(string message, string? kind = null) => Add(true, kind ?? message, message, 1);

    public void Notice(string message, string? kind = null) => Add(false, kind ?? message, message, 1);

    /// <summary>For advice that follows many errors.</summary>
    public void ErrorOnce(string message)
    {
        if (!_counts.ContainsKey((true, message)))
        {
            Error(message);
        }
    }

    /// <summary>For something that many cells may show.</summary>
    public void NoticeOnce(string message)
    {
        if (!_counts.ContainsKey((false, message)))
        {
            Notice(message);
        }
    }

    public void Add(Flaw flaw) => _flaws.AddRange(Unsealed([flaw]));

    public List<Flaw> Unsealed(IEnumerable<Flaw>? flaws) =>
        [.. (flaws ?? []).Where(flaw => !(flaw.Date > Seal) && !IsSealed(flaw.Message))];

    /// <summary>Forgets flaws that the user has dealt with.</summary>
    public void Drop(Predicate<Flaw> isSettled) => _flaws.RemoveAll(isSettled);

    public void Recognised(string path, string layout) => _layouts.Add($"{path}: read as {layout}.");

    public void Merge(Findings other)
    {
        _flaws.AddRange(Unsealed(other._flaws));
        _layouts.AddRange(other._layouts);
        foreach (var (isError, kind, message) in other._kept)
        {
            // A finding that is its own kind says the same each time, and is kept once.
            if (kind != message || !_counts.ContainsKey((isError, kind)))
            {
                Add(isError, kind, message, 1);
            }
        }

        foreach (var ((isError, kind), count) in other._counts.Where(pair => pair.Value > MostOfAKind))
        {
            Add(isError, kind, "", count - MostOfAKind);
        }
    }

    /// <summary>Runs a step, and records the error that ends it, if one does.</summary>
    public T? Attempt<T>(Func<T> step, string? kind = null)
        where T : class?
    {
        try
        {
            return step();
        }
        catch (InputException problem)
        {
            if (problem != _thrown)
            {
                Error(problem.Message, kind);
            }

            return null;
        }
    }

    /// <summary>Runs a step on each item, on all cores, and keeps their findings in the items' order. A step that fails gives null.</summary>
    public TResult?[] InParallel<T, TResult>(T[] items, Func<T, Findings, TResult?> step, int? threads = null)
        where TResult : class
    {
        var (results, own) = (new TResult?[items.Length], Array.ConvertAll(items, _ => new Findings { Seal = Seal }));
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount };
        Parallel.For(0, items.Length, options, i => results[i] = own[i].Attempt(() => step(items[i], own[i]), kind: "step"));
        Array.ForEach(own, Merge);
        return results;
    }

    public void ThrowIfErrors()
    {
        if (ErrorCount > 0)
        {
            throw _thrown = new InputException(string.Join('\n', Errors));
        }
    }

    [GeneratedRegex(@"\b\d{4}-\d\d-\d\d\b")]
    private static partial Regex Dates();

    private bool IsSealed(string message) =>
        Seal is { } seal && Dates().Matches(message).Any(date => string.CompareOrdinal(date.Value, Text.Of(seal)) > 0);

    private void Add(bool isError, string kind, string message, int count)
    {
        if (!isError && IsSealed(message))
        {
            return;
        }

        ErrorCount += isError ? count : 0;
        if ((_counts[(isError, kind)] = _counts.GetValueOrDefault((isError, kind)) + count) <= MostOfAKind)
        {
            _kept.Add((isError, kind, message));
        }
    }

    private List<string> Messages(bool isError) =>
    [
        .. _kept.Where(finding => finding.IsError == isError).GroupBy(finding => finding.Kind).SelectMany(group =>
        {
            var more = _counts[(isError, group.Key)] - MostOfAKind;
            return group.Select(finding => finding.Message).Distinct().Concat(more > 0 ? [$"... and {more} more like that."] : []);
        }),
    ];
}
