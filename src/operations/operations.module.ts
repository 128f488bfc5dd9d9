import { Module } from '@nestjs/common';
import { ModelsModule } from '../models/models.module.js';
import { MonitoringModule } from '../monitoring/monitoring.module.js';
import { TrainingModule } from '../training/training.module.js';
import { OperationsGrpc } from './operations.grpc.js';

@Module({ imports: [MonitoringModule, ModelsModule, TrainingModule], providers: [OperationsGrpc] })
export class OperationsModule {}
