import { Module } from '@nestjs/common';
import { OrderItemModule } from './order-item/order-item.module';

@Module({
  imports: [OrderItemModule],
})
export class AppModule {}
