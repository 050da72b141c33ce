namespace Portfolio.Silo.Cluster;

/// <summary>Sends a request at once if it can, and otherwise with all that have gathered while the last batch was on its way.</summary>
/// <param name="send">Answers each request of a batch, in order.</param>
/// <param name="sizeOf">In bytes.</param>
internal sealed class Batcher<TRequest, TAnswer>(Func<List<TRequest>, Task<TAnswer[]>> send, Func<TRequest, int> sizeOf)
{
    // Redis does nothing else while it runs a batch.
    private const int MostRequests = 256;
    private const int EnoughBytes = 1 << 20;

    /// <summary>Small requests that come together are the first of a pack's pointers, and the rest are this close behind.</summary>
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(25);

    private readonly Queue<(TRequest Request, TaskCompletionSource<TAnswer> Answer)> _waiting = new();
    private bool _isSending;

    public Task<TAnswer> Send(TRequest request)
    {
        var answer = new TaskCompletionSource<TAnswer>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_waiting)
        {
            _waiting.Enqueue((request, answer));
            if (!_isSending)
            {
                _isSending = true;
                // Behind the work that is already queued, which may have more to send.
                ThreadPool.UnsafeQueueUserWorkItem(batcher => batcher.SendAll().Ignore(), this, preferLocal: false);
            }
        }

        return answer.Task;
    }

    private async Task SendAll()
    {
        while (NextBatch() is [_, ..] batch)
        {
            try
            {
                foreach (var (waiting, answer) in batch.Zip(await send(batch.ConvertAll(each => each.Request))))
                {
                    waiting.Answer.SetResult(answer);
                }
            }
            catch (Exception failure)
            {
                batch.ForEach(each => each.Answer.TrySetException(failure));
            }

            await (IsInABurst() ? Task.Delay(Gathering) : Task.CompletedTask);
        }
    }

    private bool IsInABurst()
    {
        lock (_waiting)
        {
            return _waiting.Count is > 1 and < MostRequests && _waiting.Sum(each => sizeOf(each.Request)) < EnoughBytes / 16;
        }
    }

    private List<(TRequest Request, TaskCompletionSource<TAnswer> Answer)> NextBatch()
    {
        lock (_waiting)
        {
            var batch = new List<(TRequest, TaskCompletionSource<TAnswer>)>();
            for (var bytes = 0; batch.Count < MostRequests && bytes < EnoughBytes && _waiting.TryDequeue(out var next);)
            {
                batch.Add(next);
                bytes += sizeOf(next.Request);
            }

            _isSending = batch.Count > 0;
            return batch;
        }
    }
}
