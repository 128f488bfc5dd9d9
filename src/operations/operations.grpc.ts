import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ModelRegistryService } from '../models/model-registry.service.js';
import {
  ChangeRequest,
  ModelPath,
  PinRequest,
  PromoteRequest,
  RollBackRequest,
} from '../models/model-requests.dto.js';
import { ModelControlsService, type Attribution } from '../models/promotion/model-controls.service.js';
import type { DriftOverview, DriftReport } from '../monitoring/drift/drift-report.dto.js';
import { DriftQuery } from '../monitoring/drift/drift-reports.controller.js';
import { DriftReportsService } from '../monitoring/drift/drift-reports.service.js';
import { DriftRequest } from '../monitoring/drift/drift-request.dto.js';
import { OperationsServiceService } from '../platform/grpc/generated/flightcast/v1/operations.js';
import { GrpcServerService } from '../platform/grpc/grpc-server.service.js';
import type { CallContext, GrpcMethods } from '../platform/grpc/method.js';
import { RunQuery } from '../training/runs/run.dto.js';
import { RunService } from '../training/runs/run.service.js';
import { fromWire, pagingOf, toWire, toWirePage } from './wire.js';

const nameOf = ({ name }: { name: string }) => fromWire(ModelPath, { name }).name;

function attributionOf({ reason }: { reason?: string }, { actor }: CallContext): Attribution {
  return { actor, reason: fromWire(ChangeRequest, { reason }).reason };
}

function reportMessage(report: DriftOverview & Partial<DriftReport>) {
  const { score, features = [], notes = [] } = report;
  return toWire({ ...report, features, notes, score: score && { ...score, name: 'score', importance: 0 } });
}

@Injectable()
export class OperationsGrpc implements OnModuleInit {
  constructor(
    private readonly server: GrpcServerService,
    private readonly runs: RunService,
    private readonly registry: ModelRegistryService,
    private readonly controls: ModelControlsService,
    private readonly reports: DriftReportsService,
  ) {}

  onModuleInit(): void {
    this.server.register(OperationsServiceService, this.methods());
  }

  private methods(): GrpcMethods<OperationsServiceService> {
    const { runs, registry, controls, reports } = this;
    return {
      startRun: { scope: 'admin', handle: (request) => toWire(runs.start({ ...request, trigger: 'api' })) },
      planRun: { scope: 'read', handle: (request) => runs.plan(request) },
      getRun: { scope: 'read', handle: ({ id }) => toWire(runs.get(id)) },
      listRuns: { scope: 'read', handle: (request) => toWirePage(runs.list(fromWire(RunQuery, request))) },
      cancelRun: { scope: 'admin', handle: ({ id }) => toWire(runs.cancel(id)) },

      listModels: { scope: 'read', handle: (request) => toWirePage(registry.list(pagingOf(request))) },
      getModel: { scope: 'read', handle: (request) => toWire(registry.get(nameOf(request))) },
      listModelVersions: {
        scope: 'read',
        handle: (request) => toWirePage(registry.versions(nameOf(request), pagingOf(request))),
      },
      listModelEvents: {
        scope: 'read',
        handle: (request) => toWirePage(registry.history(nameOf(request), pagingOf(request))),
      },
      promoteModel: {
        scope: 'admin',
        handle: ({ version, replaces, ...request }, call) => {
          const serving =
            replaces === undefined ? undefined : fromWire(PromoteRequest, { version, replaces }).replaces;
          return toWire(
            controls.promote(nameOf(request), version, attributionOf(request, call), { serving }),
          );
        },
      },
      rollBackModel: {
        scope: 'admin',
        handle: ({ version, ...request }, call) => {
          const earlier = fromWire(RollBackRequest, { version }).version;
          return toWire(controls.rollBack(nameOf(request), attributionOf(request, call), { earlier }));
        },
      },
      pinModel: {
        scope: 'admin',
        handle: ({ pinned, version, ...request }, call) => {
          const serving = fromWire(PinRequest, { version }).version;
          return toWire(
            controls.setPinned(nameOf(request), pinned, attributionOf(request, call), { serving }),
          );
        },
      },
      shadowModel: {
        scope: 'admin',
        handle: (request, call) =>
          toWire(controls.setShadow(nameOf(request), request.version ?? null, attributionOf(request, call))),
      },

      createDriftReport: {
        scope: 'admin',
        handle: (request) => reports.create(fromWire(DriftRequest, request)).then(reportMessage),
      },
      getDriftReport: { scope: 'read', handle: ({ id }) => reports.get(id).then(reportMessage) },
      listDriftReports: {
        scope: 'read',
        handle: async (request) => {
          const [items, total] = await reports.list(fromWire(DriftQuery, request));
          return { items: await Promise.all(items.map(reportMessage)), total };
        },
      },
    };
  }
}
