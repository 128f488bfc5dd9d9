import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { client, ONCE } from '../../api/client';
import type { Prediction } from '../../api/generated/schema';
import { wholePercent } from '../../text/format';
import { announce } from '../../ui/announcements';
import { Empty } from '../../ui/notice';
import { Page } from '../../ui/page';
import { NoModel, useModels } from '../models/model-list';
import { Answer } from './answer';
import { Curl } from './curl';
import { FlightForm } from './flight-form';
import { DESCRIBED_EXAMPLE, type Draft, EXAMPLE, requestOf } from './request';

function NoAnswer({ error }: { error: unknown }) {
  const hasNoModel = useModels().data?.total === 0;
  if (!error) return <p className="loading">Asking the model…</p>;
  return hasNoModel ? (
    <NoModel />
  ) : (
    <Empty title="No answer">See the message in the form, then predict again.</Empty>
  );
}

interface Opening {
  example: Draft;
  answer?: Prediction;
}

/** Asks for the sample's flight by number. In a batch, a service that lacks it says so without a failed request. */
async function opening(): Promise<Opening> {
  const { data } = await client.POST('/v1/predictions/batch', { body: { flights: [requestOf(EXAMPLE)] } });
  const [result] = data!.results;
  return result!.error ? { example: DESCRIBED_EXAMPLE } : { example: EXAMPLE, answer: result as Prediction };
}

function OpenOnExample() {
  const { data, isPending } = useQuery({ ...ONCE, retry: false, queryKey: ['example'], queryFn: opening });
  if (isPending) return <p className="loading">Asking the model…</p>;
  return <TryFlight {...(data ?? { example: DESCRIBED_EXAMPLE })} />;
}

function TryFlight({ example, answer: firstAnswer }: Opening) {
  const [draft, setDraft] = useState(example);
  const [{ request, askedAt }, setAsked] = useState({ request: requestOf(example), askedAt: 0 });
  // Each prediction is logged, so none is repeated unless the user asks.
  const prediction = useQuery({
    ...ONCE,
    retry: false,
    queryKey: ['prediction', request, askedAt],
    async queryFn() {
      if (askedAt === 0 && firstAnswer) return firstAnswer;
      const answer = (await client.POST('/v1/predictions', { body: request })).data!;
      const supposing = request.weather ? ', with your what-if weather' : '';
      if (askedAt > 0)
        announce(
          `Status: ${answer.status}. The chance of a late arrival is ${wholePercent(answer.probability)}${supposing}.`,
        );
      return answer;
    },
  });

  return (
    <div className="with-aside">
      <FlightForm
        draft={draft}
        onChange={setDraft}
        onSubmit={() => setAsked({ request: requestOf(draft), askedAt: Date.now() })}
        isBusy={prediction.isFetching}
        error={prediction.error}
      />
      <div className="stack">
        {prediction.data ? (
          <Answer answer={prediction.data} />
        ) : (
          <div className="panel">
            <NoAnswer error={prediction.error} />
          </div>
        )}
        <Curl request={request} />
      </div>
    </div>
  );
}

export function FlightPage() {
  return (
    <Page title="Try a flight" needs="predict">
      <OpenOnExample />
    </Page>
  );
}
