import { Module } from '@nestjs/common';
import { MonitoringModule } from '../monitoring/monitoring.module.js';
import { RegistryModule } from '../models/models.module.js';
import { TrainingModule } from '../training/training.module.js';
import { OperationsGrpc } from './operations.grpc.js';

@Module({ imports: [MonitoringModule, RegistryModule, TrainingModule], providers: [OperationsGrpc] })
export class OperationsModule {}
